import { api, body } from "../api/client";
import { ApiError } from "../api/errors";
import { ofProject, ofVideo } from "../api/queries";
import type { Letter, Receipt, Undo } from "./outbox";

/** A request that hangs would hold up every answer behind it. */
const PATIENCE_MS = 15_000;
/** After this long, the server's last act may be one that came after the undo was asked for. */
const LATE_MS = 5000;
const EMPTY: Receipt = { answers: [], jobIds: [] };

const isLate = ({ order }: Letter) => Date.now() - order > LATE_MS;

/** Tabs share a cookie. With this header, the server takes a request only while its author is the one signed in. */
export const signedBy = (author: string) => ({ "Unswap-Author": author });

function requestFor({ key }: Letter, author: string) {
  return { headers: { "Idempotency-Key": key, ...signedBy(author) }, signal: AbortSignal.timeout(PATIENCE_MS) };
}

async function undo(letter: Letter, { scope, of, certain }: Undo, author: string): Promise<Receipt> {
  const query = { act_key: certain === true || isLate(letter) ? of : undefined, names: true };
  const request = requestFor(letter, author);
  try {
    const { items, job_ids, kind, restored, edit } = await body(
      scope.kind === "video"
        ? api.POST("/api/v1/videos/{video_id}/answers/undo", { ...request, params: { ...ofVideo(scope.id), query } })
        : api.POST("/api/v1/projects/{project_id}/answers/undo", {
            ...request,
            params: { ...ofProject(scope.id), query },
          }),
    );
    return { answers: items, jobIds: job_ids, undone: { kind, restored, edit } };
  } catch (error) {
    if (error instanceof ApiError && error.status === 409) return EMPTY;
    throw error;
  }
}

async function send(letter: Letter, author: string): Promise<Receipt> {
  const { change } = letter;
  if (change.kind === "undo") return undo(letter, change, author);
  const request = { ...requestFor(letter, author), params: ofVideo(change.videoId) };
  switch (change.kind) {
    case "answer": {
      const { a, b, answer, seconds, source } = change;
      const options = { ...request, body: { a, b, answer, seconds, source, replace: true } };
      const saved = await body(api.POST("/api/v1/videos/{video_id}/answers", options));
      return { answers: [saved], jobIds: [saved.job_id] };
    }
    case "edit": {
      const params = { ...request.params, query: { near: change.near } };
      const edit = await body(api.POST("/api/v1/videos/{video_id}/edits", { ...request, params, body: change.order }));
      return { answers: [], jobIds: [edit.job_id], edit };
    }
    case "withdrawEdit": {
      const params = { path: { video_id: change.videoId, edit_id: change.editId } };
      const saved = await body(api.DELETE("/api/v1/videos/{video_id}/edits/{edit_id}", { ...request, params }));
      return { answers: [], jobIds: [saved.job_id] };
    }
    case "name": {
      const { name, detection, track } = change;
      await api.PUT("/api/v1/videos/{video_id}/names", { ...request, body: { name, detection, track } });
      return EMPTY;
    }
    case "unname": {
      const params = { path: { video_id: change.videoId, detection: change.detection } };
      await api.DELETE("/api/v1/videos/{video_id}/names/{detection}", { ...request, params });
      return EMPTY;
    }
    case "change": {
      const params = { path: { video_id: change.videoId, answer_id: change.answerId } };
      const options = { ...request, params, body: { answer: change.answer } };
      const saved = await body(api.PUT("/api/v1/videos/{video_id}/answers/{answer_id}", options));
      return { answers: [saved], jobIds: [saved.job_id] };
    }
    case "withdraw": {
      const params = { path: { video_id: change.videoId, answer_id: change.answerId } };
      const saved = await body(api.DELETE("/api/v1/videos/{video_id}/answers/{answer_id}", { ...request, params }));
      return { answers: saved.items, jobIds: [saved.job_id] };
    }
  }
}

/** Sends one letter. Safe to repeat. */
export async function deliver(letter: Letter, author: string): Promise<Receipt> {
  try {
    return await send(letter, author);
  } catch (error) {
    // While the person is still looking, an impossible edit needs only a word. Later it is kept until they have seen it.
    const impossible = error instanceof ApiError && [409, 422].includes(error.status);
    if (impossible && ["edit", "name"].includes(letter.change.kind) && !isLate(letter)) {
      return { ...EMPTY, declined: error.message };
    }
    throw error;
  }
}
