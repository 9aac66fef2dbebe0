/** PNG, JPEG, WebP, GIF, TIFF and AVIF, through sharp. */

import sharp, { type Sharp } from "sharp";
import { type Codec, type Raster, type Size, UnreadableImage } from "./codec.js";
import { readSimplePng } from "./png.js";

/** Only these formats are passed to sharp, because it also reads SVG, which can refer to other files. */
const SIGNATURES = [
  "89504e47",
  "ffd8ff",
  "52494646.{8}57454250",
  "47494638",
  "49492[ab]00",
  "4d4d002[ab]",
  ".{8}66747970",
];
const KNOWN = new RegExp(`^(${SIGNATURES.join("|")})`);
const JPEG_END = Uint8Array.of(0xff, 0xd9);
/** libjpeg's warning about padding after the last pixel. */
const HARMLESS = /extraneous bytes before marker 0xd9/;

export const sharpCodec: Codec = {
  matches: (bytes) => KNOWN.test(Buffer.from(bytes.subarray(0, 12)).toString("hex")),

  async measure(bytes) {
    const { width, height } = readSimplePng(bytes) ?? (await open(bytes).metadata().catch(explain));
    return { width, height };
  },

  decode: (bytes, wanted) =>
    decode(open(bytes), wanted)
      .catch((error) => (isJpeg(bytes) ? decodeUnended(bytes, wanted) : Promise.reject(error)))
      .catch(explain),
};

async function decode(image: Sharp, wanted: Size): Promise<Raster> {
  const { width, height, hasAlpha } = await image.metadata();
  // sharp premultiplies to resize, which would lose the colour under an alpha of 0.
  if (!hasAlpha && (wanted.width < width || wanted.height < height)) {
    image.resize({ ...wanted, fit: "fill", kernel: "linear" });
  }
  const { data, info } = await image
    .toColourspace("srgb")
    .raw({ depth: "uchar" })
    .toBuffer({ resolveWithObject: true });
  const pixels = new Uint8Array(data.buffer, data.byteOffset, data.length);
  return { width: info.width, height: info.height, pixels, channels: hasAlpha ? 4 : 3, hasAlphaChannel: hasAlpha };
}

/**
 * Some programs leave out a JPEG's end marker. With one added, libjpeg only warns if pixels are missing too, and paints
 * them grey, so that warning has to be an error.
 */
function decodeUnended(bytes: Uint8Array, wanted: Size): Promise<Raster> {
  const ended = Buffer.concat([bytes, JPEG_END]);
  return decode(open(ended, "warning"), wanted).catch((error) =>
    HARMLESS.test(error.message) ? decode(open(ended), wanted) : Promise.reject(error),
  );
}

function isJpeg(bytes: Uint8Array): boolean {
  return bytes[0] === 0xff && bytes[1] === 0xd8;
}

function open(bytes: Uint8Array, failOn: "error" | "warning" = "error"): Sharp {
  return sharp(bytes, { ignoreIcc: true, limitInputPixels: false, failOn });
}

function explain(error: Error): never {
  throw new UnreadableImage(`it is damaged or cut off (${error.message.split("\n")[0].trim().slice(0, 100)})`);
}
