/** A material has one colour texture, so layers with textures are blended into new images. */

import type { Texture } from "../../scene/model.js";
import { linearToSrgb } from "../../scene/srgb.js";
import type { LayerStack } from "./layers.js";
import type { ReadState } from "./read-state.js";

/** Smaller images are enlarged, since the specification filters each layer before it blends them. */
const MIN_SIDE = 256;
/** What lies beyond an image that does not tile is drawn in a margin, wide enough to last through the mipmaps. */
const MARGIN = 1 / 8;
const MAX_IMAGES_A_GROUP = 16;
const ATLAS_TEXELS = 2 ** 20;
const [MIN_CELL, MAX_CELL] = [4, 512];
const TGA_HEADER_BYTES = 18;
const STEPS = 2 ** 14;
let levels: Uint8Array | undefined;

/**
 * The texture for the loaded triangle, at its own texture coordinates. There is one only if the colours are the same
 * at all corners, and the textures lie on one another.
 */
export function sharedTexture(stack: LayerStack, state: ReadState): Texture | undefined {
  const [{ image, values }] = stack.textured;
  if (!image || stack.isProduct) return image?.texture;
  const { wrapU, wrapV } = image.texture;
  const isAligned = stack.textured.every(
    (layer) =>
      layer.image?.texture.wrapU === wrapU &&
      layer.image?.texture.wrapV === wrapV &&
      layer.values.every((value, at) => value === values[at]),
  );
  if (!isAligned || stack.hasGradient()) return undefined;
  const { baked } = stack.group;
  const colors = stack.layers.map((layer) => (layer.image ? "" : layer.values.subarray(0, 4)));
  const key = `${colors} ${stack.textured.some(({ group }) => group.leavesImage()) && stack.objectColor}`;
  if (!baked.has(key) && baked.size < MAX_IMAGES_A_GROUP) baked.set(key, bake(stack, image.texture, state));
  return baked.get(key);
}

function bake(stack: LayerStack, { image, wrapU, wrapV }: Texture, state: ReadState): Texture | undefined {
  const [across, down] = (["width", "height"] as const).map((side, axis) => {
    const largest = Math.max(...stack.textured.map((layer) => layer.image?.raster?.[side] ?? 1));
    const inner = largest * Math.ceil(MIN_SIDE / largest);
    const isBounded = stack.textured.some((layer) => layer.image?.isBounded[axis] && layer.group.leavesImage());
    const margin = isBounded ? Math.ceil(MARGIN * inner) : 0;
    return { inner, margin, size: inner + 2 * margin };
  });
  if (across.size * down.size > state.texelsLeft) return undefined;
  const canvas = new Canvas(across.size, down.size, state);
  const uv = new Float64Array(2);
  for (let y = 0; y < down.size; y++) {
    for (let x = 0; x < across.size; x++) {
      uv[0] = (x + 0.5 - across.margin) / across.inner;
      uv[1] = (y + 0.5 - down.margin) / down.inner;
      stack.blend(0, 0, canvas.color, uv);
      canvas.set(x, y);
    }
  }
  const [a, d] = [across, down].map(({ inner, size }) => inner / size);
  const isPixelated = stack.textured.every((layer) => layer.image?.texture.isPixelated);
  const transform = [a, 0, 0, d, (1 - a) / 2, (1 - d) / 2];
  return { image: { name: image.name, bytes: canvas.bytes }, wrapU, wrapV, isPixelated, transform };
}

/** Gives a square cell to each triangle that can share no texture. The triangle fills half, a texel in from the sides. */
export class Atlas {
  readonly texture: Texture;
  private readonly canvas: Canvas;
  private readonly columns: number;
  private used = 0;
  private left = 0;
  private top = 0;

  private constructor(
    triangles: number,
    private readonly cell: number,
    state: ReadState,
  ) {
    this.columns = Math.ceil(Math.sqrt(triangles));
    this.canvas = new Canvas(cell * this.columns, cell * Math.ceil(triangles / this.columns), state);
    // Mipmaps would mix neighbouring cells.
    this.texture = { image: { name: "blended layers", bytes: this.canvas.bytes }, minFilter: "linear" };
  }

  /** Nothing if the file has too few texels left. */
  static create(triangles: number, state: ReadState): Atlas | undefined {
    const fitting = Math.floor(Math.sqrt(Math.min(ATLAS_TEXELS, state.texelsLeft / 8) / triangles));
    const cell = Math.min(Math.max(fitting, MIN_CELL), MAX_CELL);
    if (2 * cell * cell * triangles <= state.texelsLeft) return new Atlas(triangles, cell, state);
    return state.warn("There are too many layered textures to blend, so some are read only at triangles' corners.");
  }

  /** Draws the loaded triangle in the next cell. */
  add(stack: LayerStack): void {
    const { cell, canvas } = this;
    this.left = cell * (this.used % this.columns);
    this.top = cell * Math.floor(this.used++ / this.columns);
    for (let y = 0; y < cell; y++) {
      for (let x = 0; x < cell; x++) {
        // Far past the long side, the last colour is repeated.
        if (x + y <= cell + 1) stack.blend((x - 0.5) / (cell - 2), (y - 0.5) / (cell - 2), canvas.color);
        canvas.set(this.left + x, this.top + y);
      }
    }
  }

  /** Writes the texture coordinates of a point in the latest triangle. */
  locate(s: number, t: number, into: Float64Array): void {
    into[0] = (this.left + 1 + s * (this.cell - 2)) / this.canvas.width;
    into[1] = (this.top + 1 + t * (this.cell - 2)) / this.canvas.height;
  }
}

/** A plain 24-bit TGA file, which costs nothing to encode. */
class Canvas {
  readonly bytes: Buffer;
  /** What `set` writes, in linear light. */
  readonly color = new Float64Array(3);
  private readonly levels: Uint8Array;

  constructor(
    readonly width: number,
    readonly height: number,
    state: ReadState,
  ) {
    state.texelsLeft -= width * height;
    state.spend(3 * width * height);
    levels ??= Uint8Array.from({ length: STEPS + 1 }, (_, step) => Math.round(255 * linearToSrgb(step / STEPS)));
    this.levels = levels;
    this.bytes = Buffer.alloc(TGA_HEADER_BYTES + 3 * width * height);
    const [trueColor, bitsAPixel, topDown] = [2, 24, 0x20];
    this.bytes[2] = trueColor;
    this.bytes.writeUInt16LE(width, 12);
    this.bytes.writeUInt16LE(height, 14);
    this.bytes.set([bitsAPixel, topDown], 16);
  }

  set(x: number, y: number): void {
    const { bytes, levels, color } = this;
    const at = TGA_HEADER_BYTES + 3 * (y * this.width + x);
    for (let channel = 0; channel < 3; channel++) bytes[at + 2 - channel] = levels[Math.round(STEPS * color[channel])];
  }
}
