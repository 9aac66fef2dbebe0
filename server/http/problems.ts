/** Every failure leaves as application/problem+json, wherever it arose. */
import { maxHeaderSize, STATUS_CODES } from "node:http";
import type { Socket } from "node:net";
import type { FastifyReply, FastifyRequest } from "fastify";
import { quote, RequestError, shorten } from "../scene/errors.js";
import { StalledUpload } from "./body.js";

const PROBLEM_TYPE = "application/problem+json";
const RETRY_AFTER_SECONDS = 1;

export function sendProblem(error: Error, request: FastifyRequest, reply: FastifyReply): void {
  const problem = toRequestError(error).toProblem();
  request.problem = problem;
  if (problem.code === "unauthorized") reply.header("www-authenticate", "Bearer");
  if (problem.code === "internal_error") request.log.error(error);
  if (problem.code === "overloaded") reply.header("retry-after", RETRY_AFTER_SECONDS);
  if (!(error instanceof StalledUpload)) letUploadEnd(request, reply);
  // As bytes, or Fastify adds a charset, which this media type does not have.
  reply
    .code(problem.status)
    .header("cache-control", "no-store")
    .type(PROBLEM_TYPE)
    .send(Buffer.from(JSON.stringify(problem)));
}

/** Closing on a caller who is still sending resets the connection before it reads why it was refused. */
function letUploadEnd({ raw, socket }: FastifyRequest, reply: FastifyReply): void {
  // Fastify closes after a refused body.
  reply.removeHeader("connection");
  // Node does, if the caller asked for "Connection: close". Now only our half is closed, and the caller closes the rest.
  if (!raw.complete && !reply.raw.shouldKeepAlive) socket.destroySoon = () => socket.end();
}

function toRequestError(error: Error & { statusCode?: number }): RequestError {
  if (error instanceof RequestError) return error;
  if (error.statusCode && error.statusCode < 500) return new RequestError("invalid_request", shorten(error.message));
  return new RequestError("internal_error", "The fault is the server's, and its log has the cause.");
}

/** A 405 with Allow if the path has routes for other methods, and otherwise a 404. */
export function noRoute(request: FastifyRequest, reply: FastifyReply): RequestError {
  const { server, method, url } = request;
  const allowed = server.supportedMethods.filter((each) => server.findRoute({ method: each, url })).sort();
  // CORS answers OPTIONS on every path.
  if (allowed.every((each) => each === "OPTIONS")) return notFound(request);
  reply.header("allow", allowed.join(", "));
  const path = quote(url.split("?")[0]);
  const hint = method === "GET" && allowed.includes("POST") ? " A 301 or 302 redirect turns a POST into a GET." : "";
  return new RequestError("method_not_allowed", `${path} takes ${allowed.join(", ")}, not ${method}.${hint}`);
}

export function notFound({ method, url }: FastifyRequest): RequestError {
  const detail = `There is no ${method} ${quote(url.split("?")[0])}. Send a model or a scene to POST /render or /inspect.`;
  return new RequestError("not_found", detail);
}

/** For what Node's HTTP parser refuses, when there is no request to reply to. */
export function sendSocketProblem(error: Error & { code?: string }, socket: Socket): void {
  if (socket.writable) {
    const problem = describeSocketError(error).toProblem();
    const body = JSON.stringify(problem);
    const head = [
      `HTTP/1.1 ${problem.status} ${STATUS_CODES[problem.status]}`,
      `Content-Type: ${PROBLEM_TYPE}`,
      `Content-Length: ${Buffer.byteLength(body)}`,
      "Connection: close",
    ];
    socket.write(`${head.join("\r\n")}\r\n\r\n${body}`);
  }
  socket.destroy();
}

function describeSocketError({ code, message }: Error & { code?: string }): RequestError {
  if (code === "HPE_HEADER_OVERFLOW") {
    const detail = `The URL and headers are over the limit of ${maxHeaderSize} bytes. Put long options in the body.`;
    return new RequestError("limit_exceeded", detail);
  }
  return new RequestError("invalid_request", `The HTTP request is malformed or incomplete (${shorten(message)}).`);
}
