import type { FieldError, Problem } from "./types.js";

/** The server's codes, and those for failures that it did not report. */
export type ErrorCode = Problem["code"] | "network_error" | "unexpected_response" | "timeout" | "aborted";

interface Details {
  status?: number;
  errors?: FieldError[];
  retryAfterMs?: number;
  cause?: unknown;
}

/** Every failure of a call. */
export class ShadelineError extends Error {
  override readonly name = "ShadelineError";
  /** The HTTP status, or 0 if there was no answer. */
  readonly status: number;
  readonly code: ErrorCode;
  /** Faults in the scene or the options, each at its path. */
  readonly errors: FieldError[];
  /** How long the server asked the caller to wait, if it did. */
  readonly retryAfterMs: number | undefined;

  constructor(code: ErrorCode, message: string, { status = 0, errors = [], retryAfterMs, cause }: Details = {}) {
    super(message, cause === undefined ? undefined : { cause });
    this.status = status;
    this.code = code;
    this.errors = errors;
    this.retryAfterMs = retryAfterMs;
  }
}

export function fromProblem({ status, code, detail, errors }: Problem, retryAfterMs?: number): ShadelineError {
  return new ShadelineError(code, detail, { status, errors, retryAfterMs });
}

/** A mistake that is found before anything is sent. */
export function invalid(path: string, message: string): ShadelineError {
  return new ShadelineError("invalid_request", `${path}: ${message}`, { errors: [{ path, message }] });
}
