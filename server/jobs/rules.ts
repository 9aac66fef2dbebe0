/** The limits that every store applies, and their errors. */
import { type Problem, RequestError } from "../scene/errors.js";
import type { JobSettings } from "../settings/jobs.js";
import type { JobRequest, JobResult } from "./store.js";

/** A job is started again when its worker dies, up to this many starts in all. */
export const MAX_STARTS = 5;

/** New jobs may fill this fraction of a store. The rest is for the pictures of those already taken. */
export const ADMITTED_FRACTION = 3 / 4;

/** Added to each job's size, so that the limit on bytes also limits the number of jobs. */
const OVERHEAD_BYTES = 1024;

export interface Usage {
  unfinished: number;
  bytes: number;
}

export function requestBytes({ body, query }: JobRequest): number {
  return OVERHEAD_BYTES + body.length + JSON.stringify(query).length;
}

export function resultBytes(result: JobResult): number {
  if ("error" in result) return OVERHEAD_BYTES + JSON.stringify(result.error).length;
  return OVERHEAD_BYTES + result.picture.bytes.length + JSON.stringify(result.picture.warnings).length;
}

export function checkUsage(usage: Usage, more: number, settings: JobSettings): void {
  if (usage.unfinished >= settings.maxUnfinished) throw tooManyJobs(settings);
  if (usage.bytes + more > ADMITTED_FRACTION * settings.storeBytes) throw storeFull(settings);
}

export function tooManyJobs({ maxUnfinished }: JobSettings): RequestError {
  const detail = `Unfinished jobs are at their limit of ${maxUnfinished} (SHADELINE_MAX_JOBS). Try again shortly.`;
  return new RequestError("overloaded", detail);
}

export function storeFull({ storeBytes }: JobSettings): RequestError {
  const cause = `The job store of ${storeBytes} bytes (SHADELINE_JOB_STORE_BYTES) has no room for this job.`;
  return new RequestError("overloaded", `${cause} Delete the jobs whose pictures you have, or try again later.`);
}

export function keyReused(): RequestError {
  const detail = "This Idempotency-Key was used for a different request. Give each job a key of its own.";
  return new RequestError("invalid_request", detail);
}

export function noRoomForPicture(bytes: number, limit = "SHADELINE_JOB_STORE_BYTES"): Problem {
  const cause = `The job store (${limit}) had no room for the picture, of ${bytes} bytes.`;
  return new RequestError("limit_exceeded", `${cause} Delete finished jobs, or ask for a smaller one.`).toProblem();
}

export function waitedTooLong({ waitMs }: JobSettings): Problem {
  const cause = `The job's upload is gone: it is kept for ${waitMs} ms (SHADELINE_JOB_WAIT_MS) until a worker takes it.`;
  return new RequestError(
    "deadline_exceeded",
    `${cause} Check that workers are running, and send it again.`,
  ).toProblem();
}

export function startedTooOften(): Problem {
  const cause = `The job was started ${MAX_STARTS} times, which is the limit, and its worker stopped each time.`;
  return new RequestError("limit_exceeded", `${cause} It may need more memory: send a simpler model.`).toProblem();
}
