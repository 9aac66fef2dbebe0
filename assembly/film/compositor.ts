// Blends a region's transparent layers from front to back, and then the opaque surface behind them.
//
// Each sample keeps a transmittance T, which starts at 1. A fragment adds T · its light to its pixel, and then
// multiplies T by its own transmittance. T has a value for each colour, so glass can tint what is behind it.
//
// A fragment's weight depends on T, and so is not known until the layers in front are shaded. Its weight lane carries
// a tag through shading instead, which tells `blend` the samples to update:
//
//   bit 31                           4 3             0
//      ┌──────────────────────────────┬───────────────┐
//      │ the cell's index             │ coverage mask │
//      └──────────────────────────────┴───────────────┘

import { create } from "../math/arena";
import { lanesOf, Vectors, values } from "../math/arrays";
import { splatW, withW, wOf, xOf, yOf, zOf } from "../math/lanes";
import { isNull } from "../math/none";
import {
  ALL_LANES,
  add,
  and,
  anyTrue,
  bitmask,
  ge,
  gt,
  ieq,
  isplat,
  madd,
  mix,
  mul,
  ONE,
  splat,
  sub,
  times,
  ZERO,
} from "../math/simd";
import { SUBPIXEL_BITS } from "../scene/grid";
import { AlphaMode, materials } from "../scene/material";
import { renderOptions } from "../scene/options";
import { world } from "../scene/world";
import { Cell } from "./cell";
import { Film } from "./film";
import { Fragments, packFragment } from "./fragments";

/** Scales invW, so that a layer coplanar with an opaque surface, such as a label, is in front despite rounding. */
const COPLANAR_BIAS: f32 = 1.000002;
/** Nothing is shaded behind a sample that lets less than this through. */
const MIN_TRANSMITTANCE: f32 = 1.0 / 4096;
const MASK_BITS = 4;

@unmanaged
export class Compositor {
  film: Film;
  fragments: Fragments;
  /** For each sample: the transmittance of red, green and blue, and their minimum, which is 1 − alpha. */
  transmittance: Vectors;

  begin(): void {
    const samples = this.film.samples;
    for (let i = 0, end = 4 * samples.rows * samples.stride; i < end; i++) this.transmittance[i] = ONE;
  }

  /**
   * A pixel's one alpha cannot express coloured transmittance. So the part above the minimum is added as light: the
   * background seen through the glass, or white where the background is transparent.
   */
  end(): void {
    const samples = this.film.samples;
    const grid = samples.grid;
    const backdrop = times(
      mix(ONE, renderOptions.background, splatW(renderOptions.background)),
      1 / f32(grid.samplesPerPixel),
    );
    const cellsPerPixelBits = SUBPIXEL_BITS - grid.rowShift;
    for (let row = 0; row < samples.rows; row++) {
      const sums = this.film.sums.from((row >> cellsPerPixelBits) * this.film.stride);
      for (let sample = 0; sample < 4 * samples.columns; sample++) {
        const transmittance = this.transmittance[4 * row * samples.stride + sample];
        const tint = sub(transmittance, splatW(transmittance));
        if (!anyTrue(tint)) continue;
        const pixel = grid.samplesPerPixel === 1 ? sample : sample >> (2 + cellsPerPixelBits);
        if (pixel >= samples.width) continue;
        const light = isNull(this.film.surroundingsView)
          ? backdrop
          : times(this.film.surroundingsBehind(pixel, row >> cellsPerPixelBits).lane(0), 1 / f32(grid.samplesPerPixel));
        sums[pixel] = madd(tint, light, sums[pixel]);
      }
    }
  }

  /** Lists the fragments of one layer, or of the opaque surfaces if `layer` is past the last. */
  gather(layer: i32): void {
    const samples = this.film.samples;
    const layers = samples.layers;
    const isOpaque = layer === layers.maxCount;
    this.fragments.count = 0;
    for (let row = 0; row < samples.rows; row++) {
      for (let column = 0; column < samples.columns; column++) {
        const index = row * samples.stride + column;
        if (!isOpaque && i32(layers.counts[index]) <= layer) continue;
        const cell = isOpaque ? samples.cells[index] : layers.cell(index, layer);
        let visible = bitmask(and(gt(cell.invW, ZERO), ge(times(cell.invW, COPLANAR_BIAS), samples.cells[index].invW)));
        for (let lane = 0; lane < 4; lane++) {
          if (!isVisible(this.transmittance[4 * index + lane])) visible &= ~(1 << lane);
        }
        if (visible !== 0) this.addFragments(cell, visible, index, samples.corner(column, row));
      }
    }
  }

  private addFragments(cell: Cell, remaining: i32, index: i32, corner: v128): void {
    const fragments = this.fragments;
    while (remaining !== 0) {
      const triangle = lanesOf<Cell, i32>(cell, offsetof<Cell>("triangles"))[ctz(remaining)];
      // An alpha mask has edges inside its triangles, which only shading every sample can antialias.
      const perSample = fragments.perSample || materials[world.materialOf(triangle)].alphaMode === AlphaMode.Mask;
      const covered = remaining & (perSample ? -remaining : bitmask(ieq(cell.triangles, isplat(triangle))));
      const tagged = i32x4.replace_lane(add(corner, fragments.centroids[covered]), 2, (index << MASK_BITS) | covered);
      fragments.items[fragments.count++] = packFragment(tagged, isplat(triangle));
      remaining ^= covered;
    }
  }

  /** Blends one shaded fragment. `light` is premultiplied by its alpha. */
  @inline blend(tag: i32, pixel: i32, light: v128, rgbTransmittance: v128): void {
    const T = withW(rgbTransmittance, min(min(xOf(rgbTransmittance), yOf(rgbTransmittance)), zOf(rgbTransmittance)));
    const contribution = times(withW(light, 1 - wOf(T)), 1 / f32(this.film.samples.grid.samplesPerPixel));
    const transmittance = this.transmittance.from(4 * (tag >> MASK_BITS));
    for (let lanes = tag & ALL_LANES; lanes !== 0; lanes &= lanes - 1) {
      this.film.sums[pixel] = madd(contribution, transmittance[ctz(lanes)], this.film.sums[pixel]);
      transmittance[ctz(lanes)] = mul(transmittance[ctz(lanes)], T);
    }
  }
}

/** @inline */
function isVisible(transmittance: v128): bool {
  return bitmask(gt(transmittance, splat(MIN_TRANSMITTANCE))) !== 0;
}

export function createCompositor(film: Film, fragments: Fragments): Compositor {
  const compositor = create<Compositor>();
  compositor.film = film;
  compositor.fragments = fragments;
  compositor.transmittance = values<v128>(4 * film.samples.stride * film.samples.maxRows);
  return compositor;
}
