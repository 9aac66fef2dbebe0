import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { createServer } from "node:http";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import sharp from "sharp";
import { afterAll } from "vitest";

/** A root, in a folder that also has room for files outside it. */
export function useRoot() {
  const parent = mkdtempSync(join(tmpdir(), "shadeline-"));
  const root = join(parent, "root");
  mkdirSync(root);
  afterAll(() => rmSync(parent, { recursive: true }));
  const put = (files) => {
    for (const [name, content] of Object.entries(files)) {
      mkdirSync(dirname(join(root, name)), { recursive: true });
      writeFileSync(join(root, name), content);
    }
  };
  return { parent, root, put };
}

/** A server on loopback. Each of `files` is a path's content or handler, and `seen` lists the requests. */
export async function useOrigin() {
  const files = {};
  const seen = [];
  const server = createServer((request, response) => {
    seen.push(request.url);
    const file = files[decodeURIComponent(request.url.split("?")[0])];
    if (typeof file === "function") file(request, response);
    else response.writeHead(file ? 200 : 404, { "content-length": Buffer.byteLength(file ?? "") }).end(file);
  });
  await new Promise((resolve) => server.listen(0, "127.0.0.1", resolve));
  afterAll(() => server.close().closeAllConnections());
  const count = (path) => seen.filter((each) => each === path).length;
  return { url: `http://127.0.0.1:${server.address().port}`, files, seen, count };
}

export const redirect = (location) => (_, response) => response.writeHead(302, { location }).end();

export const png = (background) =>
  sharp({ create: { width: 2, height: 2, channels: 3, background } })
    .png()
    .toBuffer();

const QUAD = "v 0 0 0\nv 1 0 0\nv 1 1 0\nv 0 1 0\nvt 0 0\nusemtl paint\nf 1/1 2/1 3/1 4/1\n";
export const obj = (library) => `mtllib ${library}\n${QUAD}`;
export const mtl = (texture) => `newmtl paint\nKd 1 1 1\nmap_Kd ${texture}\n`;

export const TRIANGLE = Buffer.from(Float32Array.of(0, 0, 0, 1, 0, 0, 0, 1, 0).buffer);
export const gltf = (uri) =>
  JSON.stringify({
    asset: { version: "2.0" },
    scenes: [{ nodes: [0] }],
    nodes: [{ mesh: 0 }],
    meshes: [{ primitives: [{ attributes: { POSITION: 0 } }] }],
    accessors: [{ bufferView: 0, componentType: 5126, count: 3, type: "VEC3" }],
    bufferViews: [{ buffer: 0, byteLength: 36 }],
    buffers: [{ uri, byteLength: 36 }],
  });

export const thumbnail = (src, options = "") => `/thumbnail?src=${encodeURIComponent(src)}&width=16&${options}`;

/** The channel that stands out in the middle of a picture, or "plain". */
export async function hue(pending) {
  const response = await pending;
  if (!response.ok) throw new Error(await response.text());
  const middle = sharp(await response.arrayBuffer()).extract({ left: 8, top: 8, width: 1, height: 1 });
  const rgb = [...(await middle.removeAlpha().raw().toBuffer())];
  const [, second, most] = rgb.toSorted((a, b) => a - b);
  return most - second > 100 ? ["red", "green", "blue"][rgb.indexOf(most)] : "plain";
}
