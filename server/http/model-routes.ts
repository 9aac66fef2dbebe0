import type { FastifyInstance } from "fastify";
import type { RenderPool } from "../pool/pool.js";
import type { Query } from "../scene/query.js";
import { pictureHeaders } from "./headers.js";

interface Upload {
  Body?: Uint8Array;
  Querystring: Query;
}

export function addModelRoutes(app: FastifyInstance, pool: RenderPool): void {
  // A full queue refuses before the upload is held in memory.
  const options = { onRequest: async () => pool.checkRoom() };
  app.post<Upload>("/render", options, async ({ body, query }, reply) => {
    const picture = await pool.render({ body, query });
    return reply.headers(pictureHeaders(picture)).send(picture.bytes);
  });
  app.post<Upload>("/inspect", options, ({ body, query }) => pool.inspect({ body, query }));
}
