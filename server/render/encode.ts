import sharp, { type AnimationOptions, type Sharp } from "sharp";
import type { Rgba } from "../scene/model.js";
import type { Scene, Turntable } from "../scene/schema.js";
import { ditherAlpha } from "./dither.js";

// Every picture is new, so a cache only holds memory; and the pool already keeps each core busy.
sharp.cache(false);
sharp.concurrency(1);

/**
 * Level 3 takes half the time of the default 6, for about a tenth more bytes. Level 2 would save a sixth of the time
 * for up to a fifth more bytes, and adaptive filtering takes over twice as long.
 */
const PNG_LEVEL = 3;
const WEBP_EFFORT = 2;
const GIF_EFFORT = 4;
/** The most that sharp takes. */
const LONGEST_TIMEOUT_SECONDS = 3600;

/** An encoder's peak memory, including its output and the copy that is sent to the HTTP thread. */
const BYTES_PER_PIXEL: Record<Scene["format"], number> = { png: 2, jpeg: 7, webp: 23, gif: 14 };

/** The memory that a picture takes outside the core: its encoder's, and the frames of a sheet or turntable. */
export function encodingBytes({ width, height, format, turntable, views }: Scene): number {
  return width * height * (turntable?.frames ?? 1) * (BYTES_PER_PIXEL[format] + (turntable || views ? 4 : 0));
}

let stopAt = Infinity;

/** sharp works outside this thread, and would go on after the thread is ended. `time` is a `Date.now()` value. */
export function stopEncodingAt(time: number): void {
  stopAt = time;
}

const ENCODERS: Record<Scene["format"], (image: Sharp, scene: Scene) => Sharp> = {
  png: (image) => image.png({ compressionLevel: PNG_LEVEL, adaptiveFiltering: false }),
  webp: (image, { quality, turntable }) =>
    image.webp({ quality, effort: WEBP_EFFORT, ...animationOptions(turntable, 1) }),
  gif: (image, { turntable }) => image.gif({ effort: GIF_EFFORT, ...animationOptions(turntable, 10) }),
  jpeg: (image, { quality }) => image.removeAlpha().jpeg({ quality }),
};

/** A format counts time in ticks. Rounding when each frame starts, not how long it lasts, keeps the total right. */
function animationOptions(turntable: Turntable | undefined, tickMs: number): AnimationOptions {
  if (!turntable) return {};
  const { frames, seconds } = turntable;
  const startOf = (frame: number): number => tickMs * Math.round((1000 * seconds * frame) / frames / tickMs);
  return { loop: 0, delay: Array.from({ length: frames }, (_, frame) => startOf(frame + 1) - startOf(frame)) };
}

/** JPEG has no alpha. White goes behind the background before drawing, so that edges blend in linear light. */
export function backgroundFor({ format, background }: Scene): Rgba {
  if (format !== "jpeg") return background;
  const [r, g, b, alpha] = background;
  const overWhite = (channel: number) => channel * alpha + (1 - alpha);
  return [overWhite(r), overWhite(g), overWhite(b), 1];
}

/** `pixels` is RGBA with straight alpha, a turntable's frames one below another. It may be written to. */
export function encode(pixels: Uint8Array, scene: Scene): Promise<Buffer> {
  const { width, height, format, turntable } = scene;
  if (format === "gif") ditherAlpha(pixels, width, height);
  const size = turntable ? { height: height * turntable.frames, pageHeight: height } : { height };
  const image = sharp(pixels, { raw: { width, ...size, channels: 4 }, limitInputPixels: false });
  const seconds = Math.max(1, Math.ceil((stopAt - Date.now()) / 1000));
  if (seconds <= LONGEST_TIMEOUT_SECONDS) image.timeout({ seconds });
  return ENCODERS[format](image, scene).toBuffer();
}
