import { pictureHeaders } from "../headers.js";
import { authorizeAndAdmit, type ModelRequest, runOptions } from "../model-request.js";
import { errorResponses } from "../openapi/errors.js";
import { optionRefs, UPLOAD_REF } from "../openapi/requests.js";
import { MODEL_ERRORS, pictureResponse } from "../openapi/responses.js";
import { defineRoute } from "../route.js";

export const render = defineRoute<ModelRequest>({
  method: "POST",
  url: "/render",
  describe: (optionNames) => ({
    operationId: "render",
    tags: ["Pictures"],
    summary: "Draw a model or a scene",
    description: "What can be drawn is drawn, and `Shadeline-Warnings` says what was left out.",
    parameters: optionRefs(optionNames),
    requestBody: UPLOAD_REF,
    responses: { 200: pictureResponse(), ...errorResponses(MODEL_ERRORS) },
  }),
  create: ({ service: { renderer }, guards }) => ({
    onRequest: authorizeAndAdmit(guards),
    async handler(request, reply) {
      const picture = await renderer.render({ body: request.body, query: request.query }, runOptions(request));
      return reply.headers(pictureHeaders(picture)).send(picture.bytes);
    },
  }),
});
