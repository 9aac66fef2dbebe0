/** Opens an environment's file, recognised by content. */
import { RequestError } from "../scene/errors.js";
import { claimMemory } from "../scene/memory.js";
import { srgbToLinear } from "../scene/srgb.js";
import { UnreadableImage } from "./codec.js";
import { isHdr, readHdr } from "./hdr.js";
import { checkPanoramaSize, type Scanlines } from "./scanlines.js";
import { sharpCodec } from "./sharp.js";

const EXR_MAGIC = [0x76, 0x2f, 0x31, 0x01];
const TO_LINEAR = Float32Array.from({ length: 256 }, (_, byte) => srgbToLinear(byte / 255));

export async function readPanorama(bytes: Uint8Array): Promise<Scanlines> {
  if (EXR_MAGIC.every((byte, at) => bytes[at] === byte)) return (await import("./exr/index.js")).readExr(bytes);
  if (isHdr(bytes)) return readHdr(bytes);
  try {
    return await readSrgb(bytes);
  } catch (error) {
    if (!(error instanceof UnreadableImage)) throw error;
    throw new RequestError("unreadable_model", `It cannot be an environment: ${error.message}. Save it again.`);
  }
}

/** White is a radiance of 1. Alpha is left out. */
async function readSrgb(bytes: Uint8Array): Promise<Scanlines> {
  if (!sharpCodec.matches(bytes))
    throw new UnreadableImage("it is not a Radiance, OpenEXR, JPEG, PNG, WebP or AVIF picture");
  const size = await sharpCodec.measure(bytes);
  checkPanoramaSize(size.width, size.height);
  claimMemory(4 * size.width * size.height);
  const { width, height, pixels, channels } = await sharpCodec.decode(bytes, size);

  function* scanlines(): Generator<[number, Float32Array]> {
    const rgb = new Float32Array(3 * width);
    for (let row = 0; row < height; row++) {
      toLinear(pixels.subarray(row * width * channels), channels, rgb);
      yield [row, rgb];
    }
  }
  return { width, height, isTransposed: false, scanlines };
}

function toLinear(pixels: Uint8Array, channels: number, rgb: Float32Array): void {
  for (let from = 0, to = 0; to < rgb.length; from += channels) {
    for (let c = 0; c < 3; c++) rgb[to++] = TO_LINEAR[pixels[from + c]];
  }
}
