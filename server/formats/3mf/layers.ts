/**
 * The colour at a point of a triangle, as the materials extension defines it: each layer is interpolated in sRGB, and
 * the layers are blended in linear light. A group that is not `multiproperties` is a single layer.
 */

import { srgbToLinear } from "../../scene/srgb.js";
import { NO_COLOR } from "./colors.js";
import type { PropertyGroup } from "./properties.js";
import type { TextureImage } from "./texture-image.js";

/** Sixteenths of an 8-bit level are fine enough. */
const STEPS = 16;
const LINEAR = Float64Array.from({ length: 255 * STEPS + 1 }, (_, step) => srgbToLinear(step / (255 * STEPS)));
/** In 8-bit levels. */
const GRADIENT_TOLERANCE = 2;
export const MAX_GRADIENT_DEPTH = 4;

interface Layer {
  group: PropertyGroup;
  /** Its place in a property's list of indices. */
  slot: number;
  multiplies: boolean;
  image?: TextureImage;
  /** Four numbers for each corner: r, g, b and a from 0 to 255, or u and v. */
  values: Float64Array;
}

/** Whether the renderer can draw the layers as they are: one texture, times colours. */
export function isProduct(layers: Pick<Layer, "group" | "multiplies">[]): boolean {
  const textured = layers.filter(({ group }) => group.image?.());
  if (textured.length !== 1 || textured[0].group.leavesImage()) return false;
  return !layers[0].group.isMaterial && layers.every(({ multiplies }, at) => at === 0 || multiplies);
}

export class LayerStack {
  readonly layers: Layer[];
  readonly textured: Layer[];
  readonly isProduct: boolean;
  private readonly texel = new Float64Array(4);
  private readonly material = new Float64Array(3);

  /** `objectColor` shows beyond the image of a first layer that does not tile. */
  constructor(
    readonly group: PropertyGroup,
    readonly objectColor: number,
  ) {
    const all = group.layers
      .map((layer): Layer => ({ ...layer, image: layer.group.image?.(), values: new Float64Array(12) }))
      .filter((layer) => layer.image || !layer.group.image);
    const usable = isProduct(all) ? all : all.filter(({ image }) => !image || image.raster);
    const covers = ({ image, multiplies, group }: Layer): boolean =>
      Boolean(image?.raster?.isOpaque) && !multiplies && !group.leavesImage();
    this.layers = usable.slice(Math.max(usable.findLastIndex(covers), 0));
    this.textured = this.layers.filter(({ image }) => image);
    this.isProduct = isProduct(this.layers);
  }

  /** Takes a triangle's three properties. False if a layer lacks one of them. */
  load(properties: Uint32Array): boolean {
    for (const { group, slot, image, values } of this.layers) {
      for (let corner = 0; corner < 3; corner++) {
        const index = this.group.indexIn(slot, properties[corner]);
        if (index >= group.count) return false;
        const color = image ? NO_COLOR : group.layerColor(index);
        if (!image && color === NO_COLOR) return false;
        for (let lane = 0; lane < (image ? 2 : 4); lane++) {
          values[4 * corner + lane] = image ? group.uvs[2 * index + lane] : (color >>> (24 - 8 * lane)) & 255;
        }
      }
    }
    return this.layers.length > 0;
  }

  /** Whether a layer of colours differs between the corners. */
  hasGradient(): boolean {
    return this.layers.some(({ image, values }) => !image && values.some((value, at) => value !== values[at % 4]));
  }

  /** How often to halve the triangle's sides, for interpolation in linear light to match that in sRGB. */
  gradientDepth(): number {
    let error = 0;
    for (const { image, values } of this.layers) {
      for (let lane = 0; lane < 4 && !image; lane++) {
        const low = Math.min(values[lane], values[4 + lane], values[8 + lane]);
        const range = Math.max(values[lane], values[4 + lane], values[8 + lane]) - low;
        // A chord of length h strays by h² f″ / 8 f′, and on the sRGB curve f″ / f′ is 1.4 / (level + 14).
        error = Math.max(error, (1.4 * range * range) / (8 * (Math.max(low, 10) + 14)));
      }
    }
    let depth = 0;
    for (; error > GRADIENT_TOLERANCE && depth < MAX_GRADIENT_DEPTH; error /= 4) depth++;
    return depth;
  }

  /**
   * Writes linear r, g and b at the barycentric weights `s` and `t`. Textures are read at `uv` if it is given; in a
   * product they are white, since the renderer applies them.
   */
  blend(s: number, t: number, into: Float64Array, uv?: Float64Array): void {
    const { layers, texel, material } = this;
    // The layers above a material are blended among themselves, and the result is then mixed over it.
    const first = layers.length > 1 && layers[0].group.isMaterial ? 1 : 0;
    let alpha = 1;
    for (let at = 0; at < layers.length; at++) {
      const { multiplies } = layers[at];
      this.read(at, s, t, uv);
      const cover = texel[3] / 255;
      for (let channel = 0; channel < 3; channel++) {
        const value = LINEAR[Math.round(STEPS * texel[channel])];
        if (at < first) material[channel] = value;
        else if (at === first) into[channel] = value;
        else into[channel] = multiplies ? into[channel] * value : into[channel] + (value - into[channel]) * cover;
      }
      if (at > first) alpha = multiplies ? alpha * cover : cover + alpha * (1 - cover);
      else if (at === 1 && !multiplies) alpha = cover;
    }
    if (first === 0) return;
    for (let channel = 0; channel < 3; channel++) into[channel] += (material[channel] - into[channel]) * (1 - alpha);
  }

  private read(at: number, s: number, t: number, uv?: Float64Array): void {
    const { texel } = this;
    const { image, values, multiplies } = this.layers[at];
    if (!image) {
      for (let lane = 0; lane < 4; lane++) texel[lane] = Math.min(Math.max(interpolate(values, lane, s, t), 0), 255);
      return;
    }
    const u = uv ? uv[0] : interpolate(values, 0, s, t);
    const v = uv ? uv[1] : interpolate(values, 1, s, t);
    if (this.isProduct) texel.fill(255);
    else if (!image.isOutside(u, v)) image.sample(u, v, texel);
    else if (at > 0 && !multiplies) texel.fill(0);
    else if (at > 1 || (at === 1 && !this.layers[0].group.isMaterial)) texel.fill(255);
    else for (let lane = 0; lane < 4; lane++) texel[lane] = (this.objectColor >>> (24 - 8 * lane)) & 255;
  }
}

/** Exact at the corners, so that triangles which meet there can share a vertex. */
export function interpolate(values: Float64Array, lane: number, s: number, t: number): number {
  return (1 - s - t) * values[lane] + s * values[4 + lane] + t * values[8 + lane];
}
