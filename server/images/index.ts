/** Decodes texture images, recognised by content. Values are as stored: no colour profile, gamma or EXIF turn applies. */

import { Semaphore } from "../parsing/semaphore.js";
import { quote, RequestError } from "../scene/errors.js";
import { claimMemory } from "../scene/memory.js";
import type { Image } from "../scene/model.js";
import { bmp } from "./bmp.js";
import { type Codec, type Raster, type Size, UnreadableImage } from "./codec.js";
import { dds } from "./dds.js";
import { ktx2 } from "./ktx2.js";
import { inflatePng, readSimplePng } from "./png.js";
import { sharpCodec } from "./sharp.js";
import { fitSize, shrink } from "./shrink.js";
import { tga } from "./tga.js";

export { type Size, UnreadableImage } from "./codec.js";

export interface DecodedImage extends Raster {
  isOpaque: boolean;
}

const MAX_SIDE = 16384;
const MAX_PIXELS = 2 ** 27;
const CODECS: Codec[] = [sharpCodec, ktx2, dds, bmp, tga];
/** An image is at its full size until it is shrunk, so only so many pixels are decoded at once. */
const decoding = new Semaphore(MAX_PIXELS);
/** Keeps the queue of Node's thread pool short: what is in it runs even after its worker is ended. */
const MIN_WEIGHT = MAX_PIXELS / 16;

/** The images that are being decoded or are waiting, and the pixels claimed for them at their full size. */
const claimed = { images: 0, pixels: 0 };

/** Reads the header alone. Throws `UnreadableImage`, or a 413 if the image is too large to decode. */
export async function measureImage({ name, bytes }: Image): Promise<Size> {
  const { width, height } = await decoding.run(async () => codecOf(bytes).measure(bytes), MIN_WEIGHT);
  if (width < 1 || height < 1) throw new UnreadableImage("it has no pixels");
  if (Math.max(width, height) <= MAX_SIDE && width * height <= MAX_PIXELS) return { width, height };
  throw new RequestError(
    "limit_exceeded",
    `The texture ${quote(name)} is ${width} × ${height} pixels, and the limit is ${MAX_SIDE} a side and ` +
      `${MAX_PIXELS} in all. Scale it down.`,
  );
}

/**
 * The result has the size that `fitSize` gives. `isColor` says that the image is sRGB, and so is shrunk in linear
 * light. Throws as `measureImage` does.
 */
export async function decodeImage(image: Image, maxSide: number, isColor = false, size?: Size): Promise<DecodedImage> {
  size ??= await measureImage(image);
  const wanted = fitSize(size, maxSide);
  // The codecs' shortcuts, such as JPEG's scaling and stored mipmaps, may average sRGB values as they are.
  const decodedSize = isColor ? size : wanted;
  const endClaim = claim(size, wanted);
  const decode = async () => shrink(await codecOf(image.bytes).decode(image.bytes, decodedSize), wanted, isColor);
  const raster = await decoding.run(decode, Math.max(size.width * size.height, MIN_WEIGHT)).finally(endClaim);
  return { ...raster, isOpaque: !raster.hasAlphaChannel || isOpaque(raster.pixels) };
}

/**
 * A measured PNG with its rows still filtered, if the core can take it so. Its alpha cannot be looked at, so where that
 * is needed, only an image without alpha is given.
 */
export async function decodeFiltered({ bytes }: Image, needsAlpha: boolean): Promise<DecodedImage | undefined> {
  const png = readSimplePng(bytes);
  if (!png || (needsAlpha && png.channels === 4)) return undefined;
  claimMemory(png.height * (1 + png.width * png.channels));
  const raster = await decoding.run(() => inflatePng(png), Math.max(png.width * png.height, MIN_WEIGHT));
  return raster && { ...raster, isOpaque: !raster.hasAlphaChannel };
}

/** How many mipmap levels a measured image comes with. */
export function heldLevels({ bytes }: Image): number {
  return codecOf(bytes).heldLevels?.(bytes) ?? 1;
}

/** Claims the result, and the full image before it is shrunk. The semaphore bounds how many of those exist at once. */
function claim(full: Size, kept: Size): () => void {
  const [fullPixels, keptPixels] = [full, kept].map(({ width, height }) => width * height);
  const more = fullPixels > keptPixels ? Math.min(fullPixels, MAX_PIXELS - claimed.pixels) : 0;
  claimMemory(4 * (keptPixels + more));
  claimed.pixels += more;
  claimed.images++;
  return () => {
    if (--claimed.images === 0) claimed.pixels = 0;
  };
}

function codecOf(bytes: Uint8Array): Codec {
  const codec = CODECS.find((each) => each.matches(bytes));
  if (codec) return codec;
  if (bytes.length === 0) throw new UnreadableImage("it is empty");
  throw new UnreadableImage("it is not a PNG, JPEG, WebP, GIF, TIFF, AVIF, KTX2, DDS, BMP or TGA image");
}

function isOpaque(pixels: Uint8Array): boolean {
  for (let at = 3; at < pixels.length; at += 4) if (pixels[at] !== 255) return false;
  return true;
}
