import sharp, { type Sharp } from "sharp";
import type { Rgba } from "../scene/model.js";
import type { Scene } from "../scene/schema.js";

// Every picture is new, so a cache only holds memory; and the pool already keeps each core busy.
sharp.cache(false);
sharp.concurrency(1);

/** Level 3 takes half the time of the default 6, for about a tenth more bytes. */
const PNG_LEVEL = 3;
const WEBP_EFFORT = 2;

const ENCODERS: Record<Scene["format"], (image: Sharp, quality: number) => Sharp> = {
  png: (image) => image.png({ compressionLevel: PNG_LEVEL, adaptiveFiltering: false }),
  webp: (image, quality) => image.webp({ quality, effort: WEBP_EFFORT }),
  gif: (image) => image.gif(),
  jpeg: (image, quality) => image.removeAlpha().jpeg({ quality }),
};

/** JPEG has no alpha. White goes behind the background before drawing, so that edges blend in linear light. */
export function backgroundFor({ format, background }: Scene): Rgba {
  if (format !== "jpeg") return background;
  const [r, g, b, alpha] = background;
  const overWhite = (channel: number) => channel * alpha + (1 - alpha);
  return [overWhite(r), overWhite(g), overWhite(b), 1];
}

/** `pixels` is RGBA with straight alpha. */
export function encode(pixels: Uint8Array, { width, height, format, quality }: Scene): Promise<Buffer> {
  const image = sharp(pixels, { raw: { width, height, channels: 4 }, limitInputPixels: false });
  return ENCODERS[format](image, quality).toBuffer();
}
