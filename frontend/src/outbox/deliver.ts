import { jobEnd, pause } from "../api/cache";
import { api, body } from "../api/client";
import { ofVideo } from "../api/queries";
import type { Answer } from "../api/types";
import type { Letter, Receipt } from "./outbox";

/** A request that hangs would hold up every answer behind it. */
const PATIENCE_MS = 15_000;
const patience = () => AbortSignal.timeout(PATIENCE_MS);

async function withdraw(videoId: string, answerIds: string[]): Promise<Receipt> {
  const receipt: Receipt = { answers: [], jobId: null };
  for (const id of answerIds) {
    const params = { path: { video_id: videoId, answer_id: id } };
    const reply = await body(
      api.DELETE("/api/v1/videos/{video_id}/answers/{answer_id}", { params, signal: patience() }),
    );
    receipt.answers.push(...reply.items);
    receipt.jobId = reply.job_id;
  }
  return receipt;
}

/** Undoes an answer to a question that was asked again, by giving once more the earlier one that it replaced. */
async function restore(letter: Letter, given: Answer, replacedId: string): Promise<Receipt> {
  const videoId = given.video_id;
  const request = { params: { path: { video_id: videoId, answer_id: replacedId } }, signal: patience() };
  const { answer } = await body(api.GET("/api/v1/videos/{video_id}/answers/{answer_id}", request));
  const receipt = await deliver({ ...letter, change: { kind: "change", videoId, answerId: given.id, answer } });
  // Until the server has found the conflict again, a new answer would stand beside this one and not replace it.
  if (receipt.jobId) await Promise.race([jobEnd(receipt.jobId), pause(PATIENCE_MS)]);
  return receipt;
}

/** Sends one letter. Safe to repeat. */
export async function deliver(letter: Letter): Promise<Receipt> {
  const { key, change } = letter;
  const request = { params: ofVideo(change.videoId), headers: { "Idempotency-Key": key }, signal: patience() };
  switch (change.kind) {
    case "answer": {
      const { a, b, answer, seconds, source } = change;
      const options = { ...request, body: { a, b, answer, seconds, source } };
      const saved = await body(api.POST("/api/v1/videos/{video_id}/answers", options));
      return { answers: [saved], jobId: saved.job_id };
    }
    case "swap": {
      const options = { ...request, body: { track_a: change.trackA, track_b: change.trackB, frame: change.frame } };
      const saved = await body(api.POST("/api/v1/videos/{video_id}/swaps", options));
      return { answers: saved.items, jobId: saved.job_id };
    }
    case "change": {
      const params = { path: { video_id: change.videoId, answer_id: change.answerId } };
      const options = { ...request, params, body: { answer: change.answer } };
      const saved = await body(api.PUT("/api/v1/videos/{video_id}/answers/{answer_id}", options));
      return { answers: [saved], jobId: saved.job_id };
    }
    case "withdraw":
      return withdraw(change.videoId, [change.answerId]);
    case "retract": {
      // Sending it again is how we learn the ids that it got, or gets now.
      const { answers } = await deliver(change.letter);
      const [given] = answers;
      if (given?.replaces) return restore(letter, given, given.replaces);
      return withdraw(
        change.videoId,
        answers.map((answer) => answer.id),
      );
    }
  }
}
