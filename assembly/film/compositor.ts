// Blends a region's layers from front to back, and then the opaque surface behind them.
//
// Its fragments carry a tag in place of a weight: their cell and their samples. What each adds to its pixel depends on
// how much those samples still let through, which is known only once the layers in front have been shaded.

import { create } from "../math/arena";
import { lanesOf, Vectors, values } from "../math/arrays";
import { splatW, withW, wOf, xOf, yOf, zOf } from "../math/lanes";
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
import { Fragments, fragment } from "./fragments";

/** A layer in the very plane of an opaque surface, such as a label, is on top of it despite rounding. */
const ON_TOP: f32 = 1.000002;
const LEAST_VISIBLE: f32 = 1.0 / 4096;
const SAMPLE_BITS = 4;

@unmanaged
export class Compositor {
  film: Film;
  fragments: Fragments;
  /** For each sample: the share of red, green and blue that still gets through, and the least of them as alpha. */
  through: Vectors;

  begin(): void {
    const samples = this.film.samples;
    for (let i = 0, end = 4 * samples.rows * samples.stride; i < end; i++) this.through[i] = ONE;
  }

  /** Alpha has no colour. So what tinted glass lets through beyond it is lit here: by the background, or a white page. */
  end(): void {
    const samples = this.film.samples;
    const grid = samples.grid;
    const page = times(
      mix(ONE, renderOptions.background, splatW(renderOptions.background)),
      1 / f32(grid.samplesPerPixel),
    );
    const cellsPerPixelBits = SUBPIXEL_BITS - grid.rowShift;
    for (let row = 0; row < samples.rows; row++) {
      const sums = this.film.sums.from((row >> cellsPerPixelBits) * this.film.stride);
      for (let sample = 0; sample < 4 * samples.columns; sample++) {
        const through = this.through[4 * row * samples.stride + sample];
        const tint = sub(through, splatW(through));
        if (!anyTrue(tint)) continue;
        const pixel = grid.samplesPerPixel === 1 ? sample : sample >> (2 + cellsPerPixelBits);
        if (pixel < samples.width) sums[pixel] = madd(tint, page, sums[pixel]);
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
        let seen = bitmask(and(gt(cell.invW, ZERO), ge(times(cell.invW, ON_TOP), samples.cells[index].invW)));
        for (let lane = 0; lane < 4; lane++) {
          if (!isVisible(this.through[4 * index + lane])) seen &= ~(1 << lane);
        }
        if (seen !== 0) this.addFragments(cell, seen, index, samples.corner(column, row));
      }
    }
  }

  private addFragments(cell: Cell, waiting: i32, index: i32, corner: v128): void {
    const fragments = this.fragments;
    while (waiting !== 0) {
      const triangle = lanesOf<Cell, i32>(cell, offsetof<Cell>("triangles"))[ctz(waiting)];
      // A mask's edges are inside its triangles, so only shading every sample smooths them.
      const perSample = fragments.perSample || materials[world.materialOf(triangle)].alphaMode === AlphaMode.Mask;
      const covered = waiting & (perSample ? -waiting : bitmask(ieq(cell.triangles, isplat(triangle))));
      const tagged = i32x4.replace_lane(add(corner, fragments.shares[covered]), 2, (index << SAMPLE_BITS) | covered);
      fragments.items[fragments.count++] = fragment(tagged, isplat(triangle));
      waiting ^= covered;
    }
  }

  /** Adds one fragment: the light it sends, and the share of each colour that it lets through. */
  @inline blend(tag: i32, pixel: i32, light: v128, colors: v128): void {
    const passes = withW(colors, min(min(xOf(colors), yOf(colors)), zOf(colors)));
    const sent = times(withW(light, 1 - wOf(passes)), 1 / f32(this.film.samples.grid.samplesPerPixel));
    const through = this.through.from(4 * (tag >> SAMPLE_BITS));
    for (let lanes = tag & ALL_LANES; lanes !== 0; lanes &= lanes - 1) {
      this.film.sums[pixel] = madd(sent, through[ctz(lanes)], this.film.sums[pixel]);
      through[ctz(lanes)] = mul(through[ctz(lanes)], passes);
    }
  }
}

/** @inline */
function isVisible(through: v128): bool {
  return bitmask(gt(through, splat(LEAST_VISIBLE))) !== 0;
}

export function createCompositor(film: Film, fragments: Fragments): Compositor {
  const compositor = create<Compositor>();
  compositor.film = film;
  compositor.fragments = fragments;
  compositor.through = values<v128>(4 * film.samples.stride * film.samples.maxRows);
  return compositor;
}
