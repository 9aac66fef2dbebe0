/** Takes every body as bytes, within what admission allows. */
import type { IncomingMessage } from "node:http";
import type { FastifyInstance, FastifyRequest } from "fastify";
import type { Service } from "../service/service.js";
import { readBody, tooLarge } from "./body.js";

export function takeBodiesAsBytes(app: FastifyInstance, { settings, admission, pool }: Service): void {
  // The body decides what it is, and Fastify would refuse a malformed Content-Type before any parser ran.
  app.addHook("onRequest", async (request) => {
    delete request.raw.headers["content-type"];
  });

  // Node would tell a caller that sends "Expect: 100-continue" to go on, even one that is about to be refused.
  const sendContinue = new WeakMap<IncomingMessage, () => void>();
  app.server.on("checkContinue", (request, response) => {
    const { shouldKeepAlive } = response;
    // If we answer without "100 Continue", a body may or may not follow, so the connection cannot be reused.
    response.shouldKeepAlive = false;
    sendContinue.set(request, () => {
      response.shouldKeepAlive = shouldKeepAlive;
      response.writeContinue();
    });
    app.server.emit("request", request, response);
  });

  app.removeAllContentTypeParsers();
  app.addContentTypeParser(
    "*",
    async ({ headers, raw, ticket, routeOptions }: FastifyRequest, stream: IncomingMessage) => {
      const declaredLength = headers["content-length"] === undefined ? undefined : Number(headers["content-length"]);
      const limit = routeOptions.config.uploadLimit ?? {
        bytes: settings.limits.maxUploadBytes,
        setting: "SHADELINE_MAX_UPLOAD_BYTES",
      };
      if (declaredLength !== undefined && declaredLength > limit.bytes) throw tooLarge(limit);
      admission.checkBytes(declaredLength ?? 0);
      sendContinue.get(raw)?.();
      return readBody(stream, {
        declaredLength,
        limit,
        stallMs: settings.stallMs,
        reserve: ticket.reserve,
        allocate: (length) => pool.buffers.borrow(length),
      });
    },
  );
}
