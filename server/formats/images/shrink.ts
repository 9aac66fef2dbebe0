import type { Raster, Size } from "./codec.js";

/** Halves both sides, as mipmaps do, until neither is over `maxSide`. */
export function fitSize({ width, height }: Size, maxSide: number): Size {
  while (Math.max(width, height) > Math.max(maxSide, 1)) {
    width = Math.max(width >> 1, 1);
    height = Math.max(height >> 1, 1);
  }
  return { width, height };
}

/** A box filter over each of four channels alone, since alpha is often data, or ignored, and must not weigh the colour. */
export function shrink(source: Raster, { width, height }: Size): Raster {
  if (source.width === width && source.height === height) return source;
  const from = source.pixels;
  const pixels = new Uint8Array(4 * width * height);
  const columns = spans(source.width, width);
  const rows = spans(source.height, height);
  for (let y = 0, to = 0; y < height; y++) {
    for (let x = 0; x < width; x++, to += 4) {
      let red = 0;
      let green = 0;
      let blue = 0;
      let alpha = 0;
      for (let row = rows[y]; row < rows[y + 1]; row++) {
        const end = 4 * (row * source.width + columns[x + 1]);
        for (let at = 4 * (row * source.width + columns[x]); at < end; at += 4) {
          red += from[at];
          green += from[at + 1];
          blue += from[at + 2];
          alpha += from[at + 3];
        }
      }
      const count = (rows[y + 1] - rows[y]) * (columns[x + 1] - columns[x]);
      pixels[to] = red / count + 0.5;
      pixels[to + 1] = green / count + 0.5;
      pixels[to + 2] = blue / count + 0.5;
      pixels[to + 3] = alpha / count + 0.5;
    }
  }
  return { ...source, width, height, pixels };
}

/** Where each of `parts` nearly equal spans of `length` starts, and then where the last ends. */
function spans(length: number, parts: number): Uint32Array {
  return Uint32Array.from({ length: parts + 1 }, (_, part) => (part * length) / parts);
}
