const KINDS = {
  invalid_request: { status: 400, title: "The request is not valid" },
  unauthorized: { status: 401, title: "A valid key is needed" },
  forbidden_source: { status: 403, title: "The source is not allowed" },
  bad_signature: { status: 403, title: "The URL's signature is not valid" },
  not_found: { status: 404, title: "There is no such thing" },
  method_not_allowed: { status: 405, title: "The route does not take this method" },
  limit_exceeded: { status: 413, title: "A limit was exceeded" },
  unknown_format: { status: 415, title: "The file is in a format that is not read" },
  unreadable_model: { status: 422, title: "The model cannot be read" },
  empty_model: { status: 422, title: "There is nothing to draw" },
  missing_file: { status: 422, title: "A file is missing" },
  rate_limited: { status: 429, title: "There are too many requests from this caller" },
  internal_error: { status: 500, title: "The server failed" },
  source_failed: { status: 502, title: "The source could not be fetched" },
  overloaded: { status: 503, title: "The server is busy" },
  deadline_exceeded: { status: 504, title: "The request took too long" },
} as const;

export type ErrorCode = keyof typeof KINDS;

export interface FieldError {
  /** Such as `objects[0].geometry.indices[7]`. */
  path: string;
  message: string;
}

/** RFC 9457. Plain data, so it keeps its fields between threads, which an Error does not. */
export interface Problem {
  status: number;
  code: ErrorCode;
  title: string;
  detail: string;
  errors?: FieldError[];
}

/** A refusal that the caller can act on. `detail` names the cause and what to do about it. */
export class RequestError extends Error {
  override readonly name = "RequestError";
  readonly status: number;
  readonly title: string;

  constructor(
    readonly code: ErrorCode,
    readonly detail: string,
    readonly errors?: FieldError[],
  ) {
    super(detail);
    this.status = KINDS[code].status;
    this.title = KINDS[code].title;
  }

  static fromProblem({ code, detail, errors }: Problem): RequestError {
    return new RequestError(code, detail, errors);
  }

  toProblem(): Problem {
    const { status, code, title, detail, errors } = this;
    return { status, code, title, detail, ...(errors && { errors }) };
  }
}

/** An error about one field of the scene. */
export function fieldError(path: string, message: string, code: ErrorCode = "invalid_request"): RequestError {
  return new RequestError(code, `${path}: ${message}`, [{ path, message }]);
}

const MAX_QUOTED_LENGTH = 80;

/** Shortens a caller's text, so that an answer stays small whatever was sent. */
export function shorten(text: string): string {
  return text.length > MAX_QUOTED_LENGTH ? `${text.slice(0, MAX_QUOTED_LENGTH)}...` : text;
}

export function quote(text: string): string {
  return JSON.stringify(shorten(text));
}
