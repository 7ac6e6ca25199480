import { jobEnd, pause } from "../api/cache";
import { api, body } from "../api/client";
import { ofVideo } from "../api/queries";
import type { Answer } from "../api/types";
import type { Letter, Receipt } from "./outbox";

/** A request that hangs would hold up every answer behind it. */
const PATIENCE_MS = 15_000;
const patience = () => AbortSignal.timeout(PATIENCE_MS);

/** Takes back the act that gave this answer, and restores what it replaced. */
async function undo(key: string, given: Answer): Promise<Receipt> {
  const params = { ...ofVideo(given.video_id), query: { answer_id: given.id } };
  const request = { params, headers: { "Idempotency-Key": key }, signal: patience() };
  const undone = await body(api.POST("/api/v1/videos/{video_id}/answers/undo", request));
  // Until the server has found the conflict again, a new answer would stand beside the restored one and not replace it.
  if (given.replaces) await Promise.race([jobEnd(undone.job_id), pause(PATIENCE_MS)]);
  return { answers: undone.items, jobId: undone.job_id };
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
    case "withdraw": {
      const params = { path: { video_id: change.videoId, answer_id: change.answerId } };
      const saved = await body(api.DELETE("/api/v1/videos/{video_id}/answers/{answer_id}", { ...request, params }));
      return { answers: saved.items, jobId: saved.job_id };
    }
    case "retract": {
      // Sending it again is how we learn the ids that it got, or gets now.
      const receipt = await deliver(change.letter);
      const [given] = receipt.answers;
      return given ? undo(key, given) : receipt;
    }
  }
}
