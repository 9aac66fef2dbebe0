export interface Size {
  width: number;
  height: number;
}

/** RGB or straight RGBA, a byte a channel, from the top left. Colour is kept where alpha is 0. */
export interface Raster extends Size {
  pixels: Uint8Array;
  channels: 3 | 4;
  /** Whether the file has an alpha channel. If not, a fourth channel is all 255. */
  hasAlphaChannel: boolean;
  /** Whether `pixels` holds PNG's filtered rows, which only the core can read. */
  isFiltered?: boolean;
}

/** One family of image files. */
export interface Codec {
  matches(bytes: Uint8Array): boolean;
  /** From the header alone. */
  measure(bytes: Uint8Array): Size | Promise<Size>;
  /** `wanted` is the size that will be kept. A codec gives that, or the larger size that is cheapest for it. */
  decode(bytes: Uint8Array, wanted: Size): Raster | Promise<Raster>;
  /** How many mipmap levels the file holds. */
  heldLevels?(bytes: Uint8Array): number;
}

/** Its message is a short cause, such as "it is cut off", to follow the image's name in a warning. */
export class UnreadableImage extends Error {
  override name = "UnreadableImage";
}
