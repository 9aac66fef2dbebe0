/** The page at `/` and its files. They hold nothing of the operator's, so they need no key. */
import { createHash } from "node:crypto";
import { readdir, readFile } from "node:fs/promises";
import { createRequire } from "node:module";
import { dirname, extname, join } from "node:path";
import type { FastifyReply } from "fastify";
import { RequestError } from "../../scene/errors.js";
import { errorResponses } from "../openapi/errors.js";
import { headers } from "../openapi/headers.js";
import { fileNameParameter } from "../openapi/requests.js";
import { textResponse } from "../openapi/responses.js";
import { notFound } from "../problems.js";
import { defineRoute } from "../route.js";
import { matchesIfNoneMatch } from "../thumbnail/etag.js";

interface Asset {
  bytes: Buffer;
  etag: string;
}

const POLICY =
  "default-src 'self'; img-src 'self' blob:; object-src 'none'; base-uri 'none'; form-action 'self'; frame-ancestors 'self'";

const TYPES: Record<string, string> = {
  ".html": "text/html; charset=utf-8",
  ".js": "text/javascript; charset=utf-8",
  ".css": "text/css; charset=utf-8",
  ".svg": "image/svg+xml",
  ".webp": "image/webp",
  ".json": "application/json",
};

/** Read at the first request for any of them. */
let assets: Promise<Map<string, Asset>> | undefined;

export const playgroundPage = defineRoute({
  method: "GET",
  url: "/",
  describe: () => ({
    operationId: "playground",
    tags: ["Service"],
    summary: "Try the renderer in a page",
    security: [],
    responses: assetResponses("The page.", "text/html"),
  }),
  create: () => ({ handler: (_, reply) => sendAsset("index.html", reply) }),
});

export const playgroundFile = defineRoute<{ Params: { name: string } }>({
  method: "GET",
  url: "/playground/:name",
  describe: () => ({
    operationId: "playgroundFile",
    tags: ["Service"],
    summary: "Get a file of that page",
    security: [],
    parameters: [fileNameParameter("index.html")],
    responses: { ...assetResponses("The file.", "*/*"), ...errorResponses(["not_found"]) },
  }),
  create: () => ({ handler: ({ params }, reply) => sendAsset(params.name, reply) }),
});

/** A browser revalidates each file by its ETag on every visit. */
function assetResponses(description: string, type: string): object {
  return {
    200: { ...textResponse(description, type), headers: headers("ETag") },
    304: { description: "It has not changed.", headers: headers("ETag") },
  };
}

async function sendAsset(name: string, reply: FastifyReply): Promise<FastifyReply> {
  assets ??= readAssets();
  const asset = (await assets).get(name);
  if (!asset) throw notFound(reply.request);
  reply.headers({
    etag: asset.etag,
    "cache-control": "no-cache",
    "content-security-policy": POLICY,
    "x-content-type-options": "nosniff",
  });
  if (matchesIfNoneMatch(asset.etag, reply.request.headers["if-none-match"])) return reply.code(304).send();
  return reply.type(TYPES[extname(name)] ?? "application/octet-stream").send(asset.bytes);
}

/** A request's name is only ever a key of this map, never a path. */
async function readAssets(): Promise<Map<string, Asset>> {
  const folder = findFolder();
  const assets = new Map<string, Asset>();
  for (const name of await readdir(folder)) {
    const bytes = await readFile(join(folder, name));
    assets.set(name, { bytes, etag: `"${createHash("sha256").update(bytes).digest("base64url")}"` });
  }
  return assets;
}

function findFolder(): string {
  try {
    return dirname(createRequire(import.meta.url).resolve("#playground"));
  } catch {
    throw new RequestError("not_found", 'The playground is not built. Run "npm run build" and start the server again.');
  }
}
