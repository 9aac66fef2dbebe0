import sharp from "sharp";
import { afterAll, beforeAll, expect } from "vitest";
import { buildApp } from "../../server/http/app.js";
import { readSettings } from "../../server/settings/index.js";

/** A real server on a free port, for the tests of one suite. */
export function useService(env = {}, log = undefined) {
  let app: Awaited<ReturnType<typeof buildApp>>;
  beforeAll(async () => {
    app = await buildApp(readSettings({ SHADELINE_WORKERS: "1", SHADELINE_LOG_LEVEL: "error", ...env }), log);
    await app.listen({ host: "127.0.0.1", port: 0 });
  });
  afterAll(async () => {
    const closed = app.close();
    app.server.closeAllConnections();
    await closed;
  });
  const call = (path, init = {}) => fetch(app.listeningOrigin + path, init);
  const send =
    (route) =>
    (body, query = "", headers = {}) => {
      const sent = body?.constructor === Object ? JSON.stringify(body) : body;
      return call(`${route}?${query}`, { method: "POST", body: sent, headers, duplex: "half" });
    };
  const metric = async (name) => {
    const lines = (await (await call("/metrics")).text()).split("\n");
    return Number(lines.find((line) => line.startsWith(`${name} `))?.slice(name.length) ?? 0);
  };
  return { call, post: send("/render"), inspect: send("/inspect"), metric, port: () => app.server.address().port };
}

export const BOX = { width: 16, objects: [{ geometry: { type: "box" } }] };

/** Four billion samples under many layers: minutes of work. */
export const ENDLESS = {
  width: 8192,
  samples: 64,
  objects: Array.from({ length: 200 }, (_, i) => ({ geometry: { type: "sphere", radius: 1 + i / 1000 } })),
};

/** A binary STL of `count` triangles side by side. */
export function stl(count = 1) {
  const bytes = Buffer.alloc(84 + 50 * count);
  bytes.writeUInt32LE(count, 80);
  for (let i = 0; i < count; i++) {
    bytes.set(new Uint8Array(new Float32Array([i, 0, 0, i + 1, 0, 0, i, 0, 1]).buffer), 84 + 50 * i + 12);
  }
  return bytes;
}

/** Each part is `[field, content, fileName?]`. */
export function form(...parts) {
  const data = new FormData();
  for (const [field, content, fileName] of parts) {
    if (fileName === undefined) data.append(field, content);
    else data.append(field, new Blob([content]), fileName);
  }
  return data;
}

export async function picture(pending) {
  const response = await pending;
  const bytes = Buffer.from(await response.arrayBuffer());
  expect(response.status, bytes.toString("utf8", 0, 400)).toBe(200);
  return bytes;
}

export async function facts(pending) {
  return JSON.parse(String(await picture(pending)));
}

export async function pixels(pending) {
  return sharp(await picture(pending))
    .raw()
    .toBuffer();
}

export async function expectProblem(pending, status, code, words) {
  const response = await pending;
  expect(response.headers.get("content-type")).toBe("application/problem+json");
  expect(await response.json()).toMatchObject({
    status,
    code,
    title: expect.any(String),
    detail: expect.stringContaining(words),
  });
  expect(response.status).toBe(status);
}
