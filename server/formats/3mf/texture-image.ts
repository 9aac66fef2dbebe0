/** A `texture2d`: an image, with its tile styles and filter. Its texels are read only if it must be blended. */

import type { DecodedImage } from "../../images/index.js";
import { quote } from "../../scene/errors.js";
import type { Texture, Wrap } from "../../scene/model.js";
import type { ReadState } from "./read-state.js";

export const MAX_BLENDED_SIDE = 2048;

export class TextureImage {
  raster?: DecodedImage;
  private isDecoded = false;

  constructor(
    readonly texture: Texture,
    /** For u and v: whether the tile style is `none`. `texture` then clamps. */
    readonly isBounded: boolean[],
  ) {}

  async decode(state: ReadState): Promise<void> {
    if (this.isDecoded) return;
    this.isDecoded = true;
    const { image } = this.texture;
    const { decodeImage, UnreadableImage } = await import("../../images/index.js");
    try {
      this.raster = await decodeImage(image, MAX_BLENDED_SIDE, true);
      state.spend(this.raster.pixels.length);
    } catch (error) {
      if (!(error instanceof UnreadableImage)) throw error;
      state.warn(`The texture ${quote(image.name)} is left out, because ${error.message}.`);
    }
  }

  isOutside(u: number, v: number): boolean {
    return (this.isBounded[0] && (u < 0 || u > 1)) || (this.isBounded[1] && (v < 0 || v > 1));
  }

  /** Writes r, g, b and a, from 0 to 255. The specification filters in sRGB. An image that is not decoded is white. */
  sample(u: number, v: number, into: Float64Array): void {
    const { raster, texture } = this;
    into.fill(raster ? 0 : 255);
    if (!raster) return;
    const { width, height, pixels } = raster;
    const x = texture.isPixelated ? Math.floor(u * width) : u * width - 0.5;
    const y = texture.isPixelated ? Math.floor(v * height) : v * height - 0.5;
    for (let tap = 0; tap < 4; tap++) {
      const column = Math.floor(x) + (tap & 1);
      const row = Math.floor(y) + (tap >> 1);
      const weight = (1 - Math.abs(x - column)) * (1 - Math.abs(y - row));
      if (!(weight > 1e-6)) continue;
      const at = 4 * (width * tile(row, height, texture.wrapV) + tile(column, width, texture.wrapU));
      for (let channel = 0; channel < 4; channel++) into[channel] += weight * pixels[at + channel];
    }
  }
}

function tile(texel: number, size: number, wrap?: Wrap): number {
  if (texel >= 0 && texel < size) return texel;
  if (wrap === "clamp") return texel < 0 ? 0 : size - 1;
  const period = wrap === "mirror" ? 2 * size : size;
  const within = ((texel % period) + period) % period;
  return within < size ? within : period - 1 - within;
}
