/** KTX 2 with Basis Universal data, ETC1S or UASTC. */

import { dataView, signature } from "../parsing/bytes.js";
import { WasmDecoder } from "../parsing/wasm-decoder.js";
import { type Codec, type Raster, type Size, UnreadableImage } from "./codec.js";

interface Ktx2File {
  isValid(): boolean;
  isHDR(): boolean;
  getLevels(): number;
  getHasAlpha(): boolean;
  startTranscoding(): number;
  transcodeImage(target: Uint8Array, ...levelLayerFaceFormatAndChannels: number[]): number;
  delete(): void;
}

interface Basis {
  HEAP8: Int8Array;
  initializeBasis(): void;
  KTX2File: new (bytes: Uint8Array) => Ktx2File;
}

const HEADER_BYTES = 80;
const LEVEL_ENTRY_BYTES = 24;
const RGBA32 = 13;

const library = new WasmDecoder(async () => {
  const { BASIS_URL } = await import("./basis.js");
  const quiet = () => undefined;
  const basis: Basis = await (await import(BASIS_URL)).default({ print: quiet, printErr: quiet });
  basis.initializeBasis();
  return basis;
});

export const ktx2: Codec = {
  matches: (bytes) => signature(bytes, 8) === "\xabKTX 20\xbb",
  measure,
  heldLevels: (bytes) => dataView(bytes).getUint32(40, true),

  decode(bytes, wanted) {
    if (dataView(bytes).getUint32(12, true) !== 0) throw new UnreadableImage("it is KTX2 without Basis Universal data");
    checkLevels(bytes);
    return library.use((basis) => {
      try {
        const file = new basis.KTX2File(bytes);
        const raster = transcode(file, measure(bytes), wanted);
        file.delete();
        return raster;
      } catch (error) {
        throw error instanceof UnreadableImage ? error : damaged();
      }
    });
  },
};

function measure(bytes: Uint8Array): Size {
  if (bytes.length < HEADER_BYTES + LEVEL_ENTRY_BYTES) throw damaged();
  return { width: dataView(bytes).getUint32(20, true), height: dataView(bytes).getUint32(24, true) };
}

/** The transcoder allocates whatever a level says that it unpacks to. UASTC takes a byte a pixel, in blocks of 4 × 4. */
function checkLevels(bytes: Uint8Array): void {
  const view = dataView(bytes);
  const { width, height } = measure(bytes);
  if (view.getUint32(32, true) > 1 || view.getUint32(36, true) !== 1) {
    throw new UnreadableImage("it is a KTX2 array or cube map, not one image");
  }
  const end = HEADER_BYTES + LEVEL_ENTRY_BYTES * view.getUint32(40, true);
  if (end > bytes.length) throw damaged();
  for (let at = HEADER_BYTES; at < end; at += LEVEL_ENTRY_BYTES) {
    if (view.getBigUint64(at + 16, true) > (width + 3) * (height + 3)) throw damaged();
  }
}

/** Takes the smallest mip level that is at least as large as `wanted`. */
function transcode(file: Ktx2File, full: Size, wanted: Size): Raster {
  if (!file.isValid()) throw damaged();
  if (file.isHDR()) throw new UnreadableImage("it is HDR KTX2");
  const halvings = Math.clz32(Math.max(wanted.width, wanted.height)) - Math.clz32(Math.max(full.width, full.height));
  const level = Math.min(halvings, file.getLevels() - 1);
  const [width, height] = [full.width, full.height].map((side) => Math.max(side >> level, 1));
  const pixels = new Uint8Array(4 * width * height);
  if (!file.startTranscoding() || !file.transcodeImage(pixels, level, 0, 0, RGBA32, 0, -1, -1)) throw damaged();
  return { width, height, pixels, channels: 4, hasAlphaChannel: Boolean(file.getHasAlpha()) };
}

function damaged(): UnreadableImage {
  return new UnreadableImage("its KTX2 data is damaged or cut off");
}
