import { type ErrorCode, type Problem, RequestError } from "../../scene/errors.js";
import { headers } from "./headers.js";
import { schemaRef } from "./shapes.js";

/** When each code is given. The type makes a new code a compile error until it is listed. */
export const CAUSES: Record<ErrorCode, string> = {
  invalid_request: "Broken JSON or multipart, an unknown key, a bad value, or a key that would have no effect.",
  unauthorized: "The server has keys, and none of them was sent.",
  forbidden_source: "A src or url is outside the files root and the allowed origins.",
  bad_signature: "The sig is missing or wrong, or the URL has expired.",
  not_found: "There is no such route, source or job.",
  method_not_allowed: "The path is known, but not with this method. Allow lists those that it takes.",
  limit_exceeded: "The request is over a limit, which the detail names.",
  unknown_format: "The file is in no format that is read. The detail says what it looks like.",
  unreadable_model: "The file is damaged or cut off.",
  empty_model: "There is nothing to draw.",
  missing_file: "A file that is named was not sent.",
  rate_limited: "The caller is over the rate limit.",
  internal_error: "A fault in the server. Its log has the cause.",
  source_failed: "An origin failed, or was too slow.",
  overloaded: "The server is full or stopping, a worker died, or Redis is down.",
  deadline_exceeded: "The picture was not ready in time.",
};

const UNKNOWN_KEY = { path: "camera.azimut", message: 'Unknown key "azimut". Did you mean "azimuth"?' };

const HEADERS_BY_STATUS: Record<number, Parameters<typeof headers>> = {
  401: ["WWW-Authenticate"],
  405: ["Allow"],
  429: ["Retry-After"],
  503: ["Retry-After"],
};

export function exampleProblem(code: ErrorCode): Problem {
  if (code !== "invalid_request") return new RequestError(code, CAUSES[code]).toProblem();
  return new RequestError(code, `${UNKNOWN_KEY.path}: ${UNKNOWN_KEY.message}`, [UNKNOWN_KEY]).toProblem();
}

/** One response for each status that these codes have. */
export function errorResponses(codes: ErrorCode[]): Record<number, object> {
  const problems = codes.map(exampleProblem);
  const statuses = new Set(problems.map(({ status }) => status));
  const withStatus = (status: number): Problem[] => problems.filter((problem) => problem.status === status);
  return Object.fromEntries([...statuses].map((status) => [status, errorResponse(withStatus(status))]));
}

function errorResponse(problems: Problem[]): object {
  const examples = Object.fromEntries(problems.map((value) => [value.code, { value }]));
  return {
    description: problems.map(({ code }) => `\`${code}\`: ${CAUSES[code]}`).join("\n\n"),
    headers: headers(...(HEADERS_BY_STATUS[problems[0].status] ?? [])),
    content: { "application/problem+json": { schema: schemaRef("Problem"), examples } },
  };
}
