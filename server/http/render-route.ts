import type { FastifyInstance } from "fastify";
import type { RenderPool } from "../pool/pool.js";
import type { Query } from "../scene/query.js";
import { pictureHeaders } from "./headers.js";

export function addRenderRoute(app: FastifyInstance, pool: RenderPool): void {
  app.post<{ Body?: Uint8Array; Querystring: Query }>(
    "/render",
    // A full queue refuses before the upload is held in memory.
    { onRequest: async () => pool.checkRoom() },
    async ({ body, query }, reply) => {
      const picture = await pool.render({ body, query });
      return reply.headers(pictureHeaders(picture)).send(picture.bytes);
    },
  );
}
