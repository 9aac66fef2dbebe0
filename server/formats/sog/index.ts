/** PlayCanvas's SOG: Gaussian splats as lossless images, in which splat i is pixel i. */

import { isZip, openZip } from "../../files/zip/index.js";
import type { Raster } from "../../images/codec.js";
import { decodeImage, measureImage, UnreadableImage } from "../../images/index.js";
import { allocateSplats, checkSplats, SH_C0, splatModel } from "../../mesh/splats.js";
import { Budget } from "../../parsing/budget.js";
import { missingFile, unreadable } from "../../parsing/problems.js";
import { quote } from "../../scene/errors.js";
import type { Limits } from "../../scene/limits.js";
import type { Model, ShDegree } from "../../scene/model.js";
import type { ReadContext } from "../format.js";
import { zipContext } from "../zip-context.js";
import { sogRoot } from "./detect.js";
import { type Meta, readMeta } from "./meta.js";

const COMPONENTS = Float32Array.from({ length: 256 }, (_, byte) => (byte / 255 - 0.5) * Math.SQRT2);
const CENTROIDS_A_ROW = 64;

/** From a zip, or from `meta.json` with the images as its side files. */
export async function readSog(bytes: Uint8Array, limits: Limits, context: ReadContext): Promise<Model> {
  if (isZip(bytes)) {
    const zip = openZip(bytes);
    const root = sogRoot(zip);
    if (!root) throw unreadable("The SOG has no meta.json.");
    return readSog(zip.read(root), limits, zipContext(zip, root, context));
  }
  const meta = readMeta(bytes);
  const budget = context.budget ?? new Budget(limits);
  const [low, high, quats, scales, sh0, labels, centroids] = await readImages(meta, limits, budget, context);
  const codebook = meta.shN && Float32Array.from(meta.shN.table, (value) => value || 0);
  const mesh = allocateSplats(meta.count, codebook ? degreeOf(centroids) : 0, limits, codebook);
  const { positions, splats } = mesh;
  splats.isAntialiased = meta.isAntialiased;
  for (let axis = 0; axis < 3; axis++) {
    decodeAxis(low, high, axis, meta.means, positions);
    lookUp(scales, axis, Float32Array.from(meta.scales.tables[axis], Math.exp), splats.scales, 3);
  }
  meta.sh0.tables.forEach((table, channel) => {
    const values = Float32Array.from(table, (value) => (channel < 3 ? 0.5 + SH_C0 * value : value));
    lookUp(sh0, channel, values, splats.colors, 4);
  });
  decodeRotations(quats, splats.rotations);
  if (splats.sh instanceof Uint8Array) gatherHarmonics(labels, centroids, splats.sh);
  return splatModel(mesh, "-y");
}

/** Those with a pixel for each splat, and then the centroids. All are measured before any is decoded. */
async function readImages(meta: Meta, limits: Limits, budget: Budget, context: ReadContext): Promise<Raster[]> {
  const [centroids, labels] = meta.shN?.files ?? [];
  const ofSplats = [meta.means, meta.quats, meta.scales, meta.sh0].flatMap(({ files }) => files).concat(labels ?? []);
  const images = ofSplats.concat(centroids ?? []).map((name) => {
    const image = context.sideFile(name);
    if (!image) throw missingFile(name, context.fileNames);
    return image;
  });
  const explain = (name: string) => (error: unknown) => {
    if (!(error instanceof UnreadableImage)) throw error;
    throw unreadable(`The SOG's image ${quote(name)} cannot be read: ${error.message}.`);
  };
  const sizes = await Promise.all(images.map((image) => measureImage(image).catch(explain(image.name))));
  ofSplats.forEach((name, index) => {
    const pixels = sizes[index].width * sizes[index].height;
    if (pixels < meta.count) throw unreadable(`The SOG has ${meta.count} splats, but ${quote(name)} holds ${pixels}.`);
  });
  checkSplats(meta.count, limits);
  for (const { width, height } of sizes) budget.spend(4 * width * height);
  return Promise.all(
    images.map((image, k) => decodeImage(image, Infinity, false, sizes[k]).catch(explain(image.name))),
  );
}

/** 16 bits across the axis's range, on a scale that is logarithmic on each side of 0. */
function decodeAxis(low: Raster, high: Raster, axis: number, { mins, maxs }: Meta["means"], out: Float32Array): void {
  const [min, step] = [mins[axis], (maxs[axis] - mins[axis]) / 65535];
  // Since exp(a + b) is exp(a) · exp(b), a table for each byte and each sign saves calling it for every splat.
  const powers = (start: number, by: number) => Float64Array.from({ length: 256 }, (_, k) => Math.exp(start + by * k));
  const [lowUp, highUp] = [powers(0, step), powers(min, 256 * step)];
  const [lowDown, highDown] = [powers(0, -step), powers(-min, -256 * step)];
  const [lows, lowStride, highs, highStride] = [low.pixels, low.channels, high.pixels, high.channels];
  for (let to = axis, l = axis, h = axis; to < out.length; to += 3, l += lowStride, h += highStride) {
    const up = lowUp[lows[l]] * highUp[highs[h]];
    out[to] = up >= 1 ? up - 1 : 1 - lowDown[lows[l]] * highDown[highs[h]];
  }
}

/** Fills one channel of `out`, which has `stride` of them. An encoder leaves out an alpha that is 255 throughout. */
function lookUp({ pixels, channels }: Raster, channel: number, table: Float32Array, out: Float32Array, stride: number) {
  if (channel >= channels) for (let to = channel; to < out.length; to += stride) out[to] = table[255];
  else for (let to = channel, at = channel; to < out.length; to += stride, at += channels) out[to] = table[pixels[at]];
}

/** Alpha less 252 names the largest of w, x, y and z, which is left out. The colour holds the others in that order. */
function decodeRotations({ pixels, channels }: Raster, out: Float32Array): void {
  for (let to = 0, at = 0; to < out.length; to += 4, at += channels) {
    const a = COMPONENTS[pixels[at]];
    const b = COMPONENTS[pixels[at + 1]];
    const c = COMPONENTS[pixels[at + 2]];
    const d = Math.sqrt(Math.max(0, 1 - a * a - b * b - c * c));
    const largest = channels === 4 ? pixels[at + 3] & 3 : 3;
    // Place k of w, x, y, z is place (k + 3) mod 4 of x, y, z, w.
    out[to + ((3 + Number(largest <= 0)) & 3)] = a;
    out[to + Number(largest <= 1)] = b;
    out[to + 1 + Number(largest <= 2)] = c;
    out[to + ((3 + largest) & 3)] = d;
  }
}

/** Early files do not state the degree, but a centroid has a pixel for each coefficient. */
function degreeOf({ width }: Raster): ShDegree {
  const degree = [3, 8, 15].indexOf(width / CENTROIDS_A_ROW) + 1;
  if (degree === 0) throw unreadable(`The SOG's image of centroids is ${width} pixels wide, not 192, 512 or 960.`);
  return degree as ShDegree;
}

function gatherHarmonics(labels: Raster, centroids: Raster, out: Uint8Array): void {
  const size = (3 * centroids.width) / CENTROIDS_A_ROW;
  const centroidCount = CENTROIDS_A_ROW * centroids.height;
  const palette = withoutAlpha(centroids);
  const { pixels, channels } = labels;
  for (let to = 0, at = 0; to < out.length; to += size, at += channels) {
    const label = pixels[at] | (pixels[at + 1] << 8);
    if (label >= centroidCount) throw unreadable(`A splat names centroid ${label}, and the SOG has ${centroidCount}.`);
    for (let k = 0, from = size * label; k < size; k++) out[to + k] = palette[from + k];
  }
}

/** In place. */
function withoutAlpha({ pixels, channels }: Raster): Uint8Array {
  if (channels === 3) return pixels;
  for (let to = 0, at = 0; at < pixels.length; at++) if ((at & 3) !== 3) pixels[to++] = pixels[at];
  return pixels;
}
