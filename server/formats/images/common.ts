/** PNG, JPEG, WebP, GIF, TIFF and AVIF, through sharp. */

import sharp, { type Sharp } from "sharp";
import { type Codec, UnreadableImage } from "./codec.js";

/** sharp is shown nothing else, because it also reads SVG, which can refer to other files. */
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

export const common: Codec = {
  matches: (bytes) => KNOWN.test(Buffer.from(bytes.subarray(0, 12)).toString("hex")),

  async measure(bytes) {
    const { width, height } = await open(bytes).metadata().catch(explain);
    return { width, height };
  },

  async decode(bytes, wanted) {
    const image = open(bytes);
    const { width, height, hasAlpha } = await image.metadata().catch(explain);
    // sharp premultiplies to resize, which would lose the colour under an alpha of 0.
    if (!hasAlpha && (wanted.width < width || wanted.height < height)) {
      image.resize({ ...wanted, fit: "fill", kernel: "linear" });
    }
    const raw = image.toColourspace("srgb").raw({ depth: "uchar" });
    const { data, info } = await raw.toBuffer({ resolveWithObject: true }).catch(explain);
    const pixels = new Uint8Array(data.buffer, data.byteOffset, data.length);
    return { width: info.width, height: info.height, pixels, channels: hasAlpha ? 4 : 3, hasAlphaChannel: hasAlpha };
  },
};

function open(bytes: Uint8Array): Sharp {
  return sharp(bytes, { ignoreIcc: true, limitInputPixels: false, failOn: "error" });
}

function explain(error: Error): never {
  throw new UnreadableImage(`it is damaged or cut off (${error.message.split("\n")[0].trim().slice(0, 100)})`);
}
