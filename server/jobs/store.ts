/** What a job is, and what holds jobs. */
import { randomUUID } from "node:crypto";
import type { Picture } from "../render/picture.js";
import type { Query } from "../request/query.js";
import type { Problem } from "../scene/errors.js";

export interface JobRequest {
  body: Uint8Array;
  query: Query;
}

/** Digests of a caller's Idempotency-Key, and of the request that came with it. */
export interface Idempotency {
  key: string;
  fingerprint: string;
}

export interface PictureInfo extends Omit<Picture, "bytes"> {
  /** In bytes. */
  size: number;
}

export type JobStatus =
  | { id: string; state: "queued" }
  | { id: string; state: "running"; progress: number }
  | ({ id: string; state: "done" } & PictureInfo)
  | { id: string; state: "failed"; error: Problem };

export type JobResult = { picture: Picture } | { error: Problem };

/** A store that is full, or out of reach, throws `overloaded`. */
export interface JobStore {
  /** Throws if `submit` would refuse a body of this size. There is always room for a job that `key` already names. */
  checkRoom(bytes: number, key?: string): Promise<void>;
  submit(request: JobRequest, idempotency?: Idempotency): Promise<JobStatus>;
  status(id: string): Promise<JobStatus | undefined>;
  image(id: string): Promise<Uint8Array | undefined>;
  /** Stops the job and forgets it. False if there was none. */
  remove(id: string): Promise<boolean>;
  countQueued(): Promise<number>;
  /** From now on, this process starts no job. */
  pause(): void;
  /** Waits for the running jobs whose pictures would outlive the process, and stops the others. */
  close(): Promise<void>;
}

const JOB_ID = /^[0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12}$/;

export function newJobId(): string {
  return randomUUID();
}

export function isJobId(text: string): boolean {
  return JOB_ID.test(text);
}

export function pictureInfo({ bytes, contentType, timing, warnings }: Picture): PictureInfo {
  return { contentType, size: bytes.length, timing, warnings };
}
