/** Draws the usual kinds of request once, so that no caller pays for loading, compiling or fresh pages. */
import { touchCore } from "../render/core.js";
import { render } from "../render/index.js";

/** Enough for V8 to optimise the readers' loops. */
const TRIANGLES = 4000;
/** What a 512² picture of about 100,000 triangles needs. */
export const TOUCHED_BYTES = 32 * 1024 * 1024;

export async function warmUp(): Promise<void> {
  await touchCore(TOUCHED_BYTES);
  const corners = cone();
  const small = { width: "64" };
  await render({ body: Buffer.from(JSON.stringify({ objects: [{ geometry: { type: "box" } }] })), query: small });
  await render({ body: toStl(corners), query: small });
  await render({ body: toGlb(corners) });
}

function cone(): Float32Array {
  const rim = (i: number): number[] => [
    Math.cos((2 * Math.PI * i) / TRIANGLES),
    0,
    Math.sin((2 * Math.PI * i) / TRIANGLES),
  ];
  const corners = new Float32Array(9 * TRIANGLES);
  for (let i = 0; i < TRIANGLES; i++) corners.set([0, 1, 0, ...rim(i + 1), ...rim(i)], 9 * i);
  return corners;
}

function toStl(corners: Float32Array): Buffer {
  const bytes = Buffer.alloc(84 + 50 * TRIANGLES);
  bytes.writeUInt32LE(TRIANGLES, 80);
  for (let i = 0; i < TRIANGLES; i++) bytes.set(new Uint8Array(corners.buffer, 36 * i, 36), 96 + 50 * i);
  return bytes;
}

function toGlb(corners: Float32Array): Buffer {
  const count = corners.length / 3;
  const data = Buffer.concat([corners, Uint32Array.from({ length: count }, (_, i) => i)].map(bytesOf));
  const text = JSON.stringify({
    asset: { version: "2.0" },
    scenes: [{ nodes: [0] }],
    nodes: [{ mesh: 0 }],
    meshes: [{ primitives: [{ attributes: { POSITION: 0, NORMAL: 0 }, indices: 1, material: 0 }] }],
    materials: [{ pbrMetallicRoughness: { metallicFactor: 0 } }],
    accessors: [
      { bufferView: 0, componentType: 5126, count, type: "VEC3" },
      { bufferView: 0, byteOffset: corners.byteLength, componentType: 5125, count, type: "SCALAR" },
    ],
    bufferViews: [{ buffer: 0, byteLength: data.length }],
    buffers: [{ byteLength: data.length }],
  });
  const json = Buffer.from(text.padEnd(4 * Math.ceil(text.length / 4)));
  const word = (value: number): Uint8Array => bytesOf(Uint32Array.of(value));
  const chunk = (type: string, bytes: Buffer): Uint8Array[] => [word(bytes.length), Buffer.from(type), bytes];
  const header = [Buffer.from("glTF"), word(2), word(28 + json.length + data.length)];
  return Buffer.concat([...header, ...chunk("JSON", json), ...chunk("BIN\0", data)]);
}

function bytesOf({ buffer }: Float32Array | Uint32Array): Uint8Array {
  return new Uint8Array(buffer);
}
