import { afterEach, beforeEach, expect, test, vi } from "vitest";
import { ApiError } from "../api/errors";
import { type Change, type Letter, Outbox } from "./outbox";

function memoryShelf(entries = new Map<string, string>()) {
  return {
    entries,
    get length() {
      return entries.size;
    },
    key: (index: number) => [...entries.keys()].reverse()[index] ?? null,
    getItem: (name: string) => entries.get(name) ?? null,
    setItem: (name: string, value: string) => void entries.set(name, value),
    removeItem: (name: string) => void entries.delete(name),
  };
}

/** Records each key once, as the real server does. */
function fakeServer() {
  const server = {
    recorded: new Map<string, Change>(),
    failure: undefined as ApiError | undefined,
    dropsReplies: false,
    deliver: ({ key, change }: Letter) => {
      if (server.failure) return Promise.reject(server.failure);
      server.recorded.set(key, change);
      return server.dropsReplies ? Promise.reject(new ApiError(0)) : Promise.resolve({ answers: [], jobIds: [] });
    },
  };
  return server;
}

const answer = (a: number): Change => ({ kind: "answer", videoId: "v", a, b: 99, answer: "same", source: "question" });

let shelf: ReturnType<typeof memoryShelf>;
let server: ReturnType<typeof fakeServer>;

function open(user = "me") {
  const outbox = new Outbox(user, shelf, server.deliver);
  outbox.start();
  return outbox;
}

const settle = () => vi.advanceTimersByTimeAsync(20_000);

beforeEach(() => {
  vi.useFakeTimers();
  [shelf, server] = [memoryShelf(), fakeServer()];
});
afterEach(() => void vi.useRealTimers());

test.each([0, 401, 429, 500, 503])("after status %i, answers wait and then arrive in order", async (status) => {
  server.failure = new ApiError(status);
  const outbox = open();
  for (const a of [1, 2, 3]) outbox.post(answer(a));
  await settle();
  expect(outbox.state.waiting).toHaveLength(3);
  expect(outbox.state.trouble).not.toBeNull();

  server.failure = undefined;
  await settle();
  expect([...server.recorded.values()]).toEqual([1, 2, 3].map(answer));
  expect(outbox.state).toMatchObject({ waiting: [], trouble: null });
  expect(shelf.length).toBe(0);
});

test("a reload after a lost reply loses nothing and records nothing twice", async () => {
  server.dropsReplies = true;
  const before = open();
  for (const a of [1, 2, 3]) before.post(answer(a));
  await settle();
  before.stop();

  server.dropsReplies = false;
  open();
  await settle();
  expect([...server.recorded.values()]).toEqual([1, 2, 3].map(answer));
});

test("a refused answer is kept until discarded and does not hold up the next", async () => {
  server.failure = new ApiError(422, { error: { message: "No such detection." } });
  const outbox = open();
  outbox.post(answer(1));
  server.failure = undefined;
  outbox.post(answer(2));
  await settle();
  expect([...server.recorded.values()]).toEqual([answer(2)]);

  const reloaded = open();
  expect(reloaded.state.refused).toMatchObject([{ change: answer(1), refusal: "No such detection." }]);
  reloaded.discardRefused();
  expect(shelf.length).toBe(0);
});

test("one person's answers are never sent as another's", async () => {
  new Outbox("me", shelf, server.deliver).post(answer(1));
  open("someone else");
  await settle();
  expect(server.recorded.size).toBe(0);
  expect(shelf.length).toBe(1);
});

test("with storage full, answers are still sent and the risk is reported", async () => {
  shelf.setItem = () => {
    throw new Error("Quota exceeded");
  };
  const outbox = open();
  outbox.post(answer(1));
  await settle();
  expect(server.recorded.size).toBe(1);
  expect(outbox.state.durable).toBe(false);
});

test("an undo that the first release left waiting still names its answer", async () => {
  const letter = { key: "given", order: 1, change: answer(1) };
  const change = { kind: "retract", videoId: "v", letter };
  shelf.setItem("unswap.outbox.v1.me.undo", JSON.stringify({ key: "undo", order: 2, change }));
  open();
  await settle();
  expect(server.recorded.get("undo")).toMatchObject({ kind: "undo", of: "given", certain: true });
});

test("a damaged entry does not block the others", async () => {
  new Outbox("me", shelf, server.deliver).post(answer(1));
  shelf.setItem("unswap.outbox.v1.me.damaged", "{");
  open();
  await settle();
  expect([...server.recorded.values()]).toEqual([answer(1)]);
});
