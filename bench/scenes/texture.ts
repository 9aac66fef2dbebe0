import sharp from "sharp";
import type { Mesh } from "./knot.js";

/** A square of sRGB texels, as RGBA. */
export interface Texture {
  side: number;
  texels: Uint8Array<ArrayBuffer>;
}

const CHECKS = 16;
const GRAIN = 24;

/** Checks, waves and a fine grain, so that every mipmap level holds detail. Each `seed` gives a different pattern. */
export function pattern(side: number, seed = 1): Texture {
  const texels = new Uint8Array(4 * side * side).fill(255);
  let random = seed;
  for (let i = 0; i < side * side; i++) {
    const [u, v] = [(i % side) / side, Math.floor(i / side) / side];
    const check = (Math.floor(u * CHECKS) + Math.floor(v * CHECKS)) % 2;
    random = (random * 48271) % 0x7fffffff;
    const grey = 110 + 80 * check + (random % GRAIN);
    for (let k = 0; k < 3; k++) texels[4 * i + k] = grey + 40 * Math.sin(2 * Math.PI * (seed * u + (k + 2) * v));
  }
  return { side, texels };
}

export function encoded({ side, texels }: Texture, format: "png" | "jpeg"): Promise<Buffer> {
  return sharp(texels, { raw: { width: side, height: side, channels: 4 } })
    .removeAlpha()
    .toFormat(format)
    .toBuffer();
}

/** Planar UVs from an oblique direction. The texture spans the knot about once. */
export function withUvs(mesh: Mesh): Mesh {
  const { positions } = mesh;
  const coordinate = (_: unknown, i: number): number => {
    const start = 3 * (i >> 1);
    return 0.5 + 0.45 * positions[start + (i % 2)] + 0.2 * positions[start + 2];
  };
  return { ...mesh, uvs: Float32Array.from({ length: (2 * positions.length) / 3 }, coordinate) };
}
