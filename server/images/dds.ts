/** DirectDraw Surface: BC1 to BC5, BC7 and uncompressed pixels. Of a cube map, volume or array, the first image. */

import { dataView, signature } from "../parsing/bytes.js";
import { bc7 } from "./bc7.js";
import { type BlockFormat, bc1, bc2, bc3, bc4, bc5, decodeBlocks, signedBc4, signedBc5 } from "./blocks.js";
import { type Codec, type Raster, type Size, UnreadableImage } from "./codec.js";
import { ARGB_8888, byMasks, expectBytes, type Masks, RGB_555, RGB_888, readWord, toRaster } from "./packed.js";

/** Where the header's fields are, from the start of the file. */
const AT = { height: 12, width: 16, flags: 80, fourCc: 84, bits: 88, masks: 92, dxgiFormat: 128, alphaMode: 144 };
const [HEADER_BYTES, DX10_HEADER_BYTES] = [128, 148];
/** The pixel format's flags. */
const [ALPHA_PIXELS, ALPHA_ONLY, FOUR_CC, RGB, LUMINANCE] = [0x1, 0x2, 0x4, 0x40, 0x20000];
const [PREMULTIPLIED, OPAQUE] = [2, 3];

interface PixelFormat {
  pixelBytes: number;
  masks: Masks;
}

interface Layout {
  format: BlockFormat | PixelFormat;
  start: number;
  alphaMode?: number;
}

const FOUR_CCS = new Map(
  Object.entries({
    DXT1: bc1,
    DXT2: bc2,
    DXT3: bc2,
    DXT4: bc3,
    DXT5: bc3,
    ATI1: bc4,
    BC4U: bc4,
    BC4S: signedBc4,
    ATI2: bc5,
    BC5U: bc5,
    BC5S: signedBc5,
  }),
);

/** By DXGI_FORMAT. The typeless, unsigned and sRGB forms of a format are stored alike. */
const DXGI_FORMATS: [numbers: number[], format: Layout["format"]][] = [
  [[23, 24], { pixelBytes: 4, masks: [0x3ff, 0xffc00, 0x3ff00000, 0xc0000000] }],
  [[27, 28, 29], { pixelBytes: 4, masks: [0xff, 0xff00, 0xff0000, 0xff000000] }],
  [[56], { pixelBytes: 2, masks: [0xffff, 0xffff, 0xffff, 0] }],
  [[60, 61], { pixelBytes: 1, masks: [0xff, 0xff, 0xff, 0] }],
  [[65], { pixelBytes: 1, masks: [0, 0, 0, 0xff] }],
  [[70, 71, 72], bc1],
  [[73, 74, 75], bc2],
  [[76, 77, 78], bc3],
  [[79, 80], bc4],
  [[81], signedBc4],
  [[82, 83], bc5],
  [[84], signedBc5],
  [[85], { pixelBytes: 2, masks: [0xf800, 0x7e0, 0x1f, 0] }],
  [[86], { pixelBytes: 2, masks: [...RGB_555.slice(0, 3), 0x8000] }],
  [[87, 90, 91], { pixelBytes: 4, masks: ARGB_8888 }],
  [[88, 92, 93], { pixelBytes: 4, masks: RGB_888 }],
  [[97, 98, 99], bc7],
  [[115], { pixelBytes: 2, masks: [0xf00, 0xf0, 0xf, 0xf000] }],
];

export const dds: Codec = {
  matches: (bytes) => signature(bytes, 4) === "DDS ",
  measure,

  decode(bytes): Raster {
    const { width, height } = measure(bytes);
    const { format, start, alphaMode } = readLayout(bytes);
    const data = bytes.subarray(start);
    const words =
      "masks" in format ? readPixels(data, width * height, format) : decodeBlocks(data, width, height, format);
    if (alphaMode === OPAQUE) for (let at = 0; at < words.length; at++) words[at] |= 0xff << 24;
    const raster = toRaster(
      words,
      width,
      height,
      words.some((word) => word >>> 24 !== 0xff),
    );
    if (alphaMode === PREMULTIPLIED) unpremultiply(raster.pixels);
    return raster;
  },
};

function measure(bytes: Uint8Array): Size {
  expectBytes(bytes, HEADER_BYTES);
  const view = dataView(bytes);
  return { width: view.getUint32(AT.width, true), height: view.getUint32(AT.height, true) };
}

function readLayout(bytes: Uint8Array): Layout {
  const view = dataView(bytes);
  if (!(view.getUint32(AT.flags, true) & FOUR_CC)) return { format: readPixelFormat(view), start: HEADER_BYTES };
  const fourCc = signature(bytes.subarray(AT.fourCc), 4);
  if (fourCc !== "DX10") {
    const format = FOUR_CCS.get(fourCc);
    if (!format)
      throw unsupported(/^\w{4}$/.test(fourCc) ? fourCc : `Direct3D format ${view.getUint32(AT.fourCc, true)}`);
    return { format, start: HEADER_BYTES, alphaMode: /DXT[24]/.test(fourCc) ? PREMULTIPLIED : undefined };
  }
  expectBytes(bytes, DX10_HEADER_BYTES);
  const number = view.getUint32(AT.dxgiFormat, true);
  const format = DXGI_FORMATS.find(([numbers]) => numbers.includes(number))?.[1];
  if (!format) throw unsupported(number >= 94 && number <= 96 ? "BC6H" : `DXGI format ${number}`);
  return { format, start: DX10_HEADER_BYTES, alphaMode: bytes[AT.alphaMode] & 7 };
}

function readPixelFormat(view: DataView): PixelFormat {
  const flags = view.getUint32(AT.flags, true);
  const bits = view.getUint32(AT.bits, true);
  if (!(flags & (RGB | LUMINANCE | ALPHA_ONLY))) throw unsupported("a palette, YUV or signed format");
  if (![8, 16, 24, 32].includes(bits)) throw unsupported(`${bits} bits a pixel`);
  const [red, green, blue, alpha] = [0, 4, 8, 12].map((offset) => view.getUint32(AT.masks + offset, true));
  const pixelBytes = bits / 8;
  const hasAlpha = Boolean(flags & (ALPHA_PIXELS | ALPHA_ONLY));
  // Writers disagree about the masks of a grey image, but not about its bytes.
  if (flags & LUMINANCE && bits === (hasAlpha ? 16 : 8))
    return { pixelBytes, masks: [0xff, 0xff, 0xff, hasAlpha ? 0xff00 : 0] };
  const colors = flags & LUMINANCE ? [red, red, red] : [red, green, blue];
  return { pixelBytes, masks: [...colors, hasAlpha ? alpha : 0] };
}

function readPixels(data: Uint8Array, count: number, { pixelBytes, masks }: PixelFormat): Int32Array {
  expectBytes(data, count * pixelBytes);
  const unpack = byMasks(masks);
  const words = new Int32Array(count);
  for (let at = 0; at < count; at++) words[at] = unpack(readWord(data, at * pixelBytes, pixelBytes));
  return words;
}

function unpremultiply(pixels: Uint8Array): void {
  for (let at = 0; at < pixels.length; at += 4) {
    const scale = 255 / (pixels[at + 3] || 255);
    for (let channel = at; channel < at + 3; channel++) pixels[channel] = Math.min(pixels[channel] * scale + 0.5, 255);
  }
}

function unsupported(format: string): UnreadableImage {
  return new UnreadableImage(`it is a DDS in ${format}, which is not read`);
}
