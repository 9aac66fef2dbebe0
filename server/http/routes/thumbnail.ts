import type { Query } from "../../request/query.js";
import { readRelease } from "../../service/release.js";
import { pictureHeaders } from "../headers.js";
import { errorResponses } from "../openapi/errors.js";
import { headers } from "../openapi/headers.js";
import { optionRefs } from "../openapi/requests.js";
import { MODEL_ERRORS, pictureResponse } from "../openapi/responses.js";
import { defineRoute } from "../route.js";
import { createCaches } from "../thumbnail/caches.js";
import { addCacheMetrics } from "../thumbnail/metrics.js";
import { readExpiry, readThumbnailRequest } from "../thumbnail/query.js";
import { checkSignature } from "../thumbnail/signature.js";
import { Thumbnails } from "../thumbnail/thumbnails.js";

const THUMBNAIL_PARAMETERS = [
  {
    name: "src",
    in: "query",
    required: true,
    description: "A path under SHADELINE_FILES_ROOT, or a URL on one of SHADELINE_ALLOWED_ORIGINS.",
    schema: { type: "string", minLength: 1 },
    example: "kettle.glb",
  },
  {
    name: "If-None-Match",
    in: "header",
    description: "An earlier answer's ETag. If the picture would be the same, the answer is 304.",
    schema: { type: "string" },
  },
];

/** After the options, since `sig` must come last. */
const SIGNATURE_PARAMETERS = [
  {
    name: "expires",
    in: "query",
    description: "When a signed URL stops working, in Unix seconds.",
    schema: { type: "integer", minimum: 0 },
  },
  {
    name: "sig",
    in: "query",
    description:
      "Needed if the server has SHADELINE_SIGNING_KEY, and otherwise refused. It is the last parameter: " +
      "HMAC-SHA256 of the path and query as sent, up to `&sig=`, in base64url without padding.",
    schema: { type: "string" },
  },
];

export const thumbnail = defineRoute<{ Querystring: Query }>({
  // Fastify's own HEAD route would give a 304 a Content-Length of 0.
  method: ["GET", "HEAD"],
  url: "/thumbnail",
  describe: (optionNames) => ({
    operationId: "thumbnail",
    tags: ["Pictures"],
    summary: "Draw a stored model, cacheably",
    description: "For an `<img>` tag. A server with a signing key asks for `sig`, and for no bearer key.",
    parameters: [
      ...THUMBNAIL_PARAMETERS,
      ...optionRefs(optionNames.filter((name) => name !== "objects")),
      ...SIGNATURE_PARAMETERS,
    ],
    responses: {
      200: pictureResponse("ETag", "Cache-Control"),
      304: { description: "The picture has not changed.", headers: headers("ETag", "Cache-Control") },
      ...errorResponses([...MODEL_ERRORS, "bad_signature"]),
    },
  }),
  async create({ service, guards }) {
    const { settings } = service;
    const { signingKey, cacheBytes, thumbnailMaxAge } = settings.sources;
    const isSigned = signingKey !== undefined;
    const audience = !isSigned && settings.apiKeys.length > 0 ? "private" : "public";
    const caches = createCaches(cacheBytes);
    const thumbnails = new Thumbnails(service, caches, await readRelease());
    const requests = addCacheMetrics(service.registry, caches);

    return {
      onRequest: isSigned ? guards.keyless : guards.keyed,
      async handler(request, reply) {
        if (isSigned) checkSignature(request.url, signingKey);
        const expires = readExpiry(request.query, isSigned);
        const wanted = readThumbnailRequest(request.query, settings);
        const ifNoneMatch = request.headers["if-none-match"];
        const { result, etag, picture } = await thumbnails.get(wanted, ifNoneMatch, request.disconnected);
        requests.inc({ result });
        const maxAge = Math.max(0, Math.min(thumbnailMaxAge, Math.floor(expires - Date.now() / 1000)));
        reply.headers({ etag, "cache-control": `${audience}, max-age=${maxAge}` });
        return picture ? reply.headers(pictureHeaders(picture)).send(picture.bytes) : reply.code(304).send();
      },
    };
  },
});
