// Blends a region's transparent layers from front to back, and then the opaque surface behind them.
//
// Each sample keeps a transmittance T, which starts at 1. A fragment adds T · its light to its pixel, and then
// multiplies T by its own transmittance. T has a value for each colour, so glass can tint what is behind it.
//
// A fragment's weight depends on T, and so is not known until the layers in front are shaded. Its weight lane carries
// a tag through shading instead, which tells `blend` the samples to update:
//
//   bit 31                5     4      3             0
//      ┌───────────────────┬──────────┬───────────────┐
//      │ the cell's index  │ refracts │ coverage mask │
//      └───────────────────┴──────────┴───────────────┘
//
// A fragment that refracts brings the backdrop's light with it. What the backdrop leaves uncovered bypasses the layers
// behind, and goes straight to the background.

import { create } from "../math/arena";
import { Floats, lanesOf, Vectors, values, zeros } from "../math/arrays";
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
  igt,
  isplat,
  madd,
  mix,
  mul,
  ONE,
  or,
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
import { createNearestGlass, NearestGlass } from "./nearest-glass";

/** Scales invW, so that a layer coplanar with an opaque surface, such as a label, is in front despite rounding. */
const COPLANAR_BIAS: f32 = 1.000002;
/** Nothing is shaded behind a sample that lets less than this through. */
const MIN_TRANSMITTANCE: f32 = 1.0 / 4096;
const REFRACTS = 1 << 4;
const INDEX_SHIFT = 5;

@unmanaged
export class Compositor {
  film: Film;
  fragments: Fragments;
  /** For each sample: the transmittance of red, green and blue, and their minimum, which is 1 − alpha. */
  transmittance: Vectors;
  /** Null unless there is a backdrop. */
  private nearestGlass: NearestGlass;
  private drawsBackdrop: bool;
  /** For each sample, as `transmittance`: what has bypassed the layers. Absent unless the backdrop is read. */
  private bypassed: Vectors;

  /** From now on, blends only what is behind the nearest refracting glass, or else lets that glass refract. */
  splitAtGlass(drawsBackdrop: bool): void {
    const samples = this.film.samples;
    this.nearestGlass = createNearestGlass(samples);
    this.drawsBackdrop = drawsBackdrop;
    if (drawsBackdrop) return;
    this.bypassed = zeros<v128>(4 * samples.stride * samples.maxRows);
    this.film.allowBypass();
  }

  begin(): void {
    const samples = this.film.samples;
    for (let i = 0, end = 4 * samples.rows * samples.stride; i < end; i++) this.transmittance[i] = ONE;
    if (!isNull(this.nearestGlass)) this.nearestGlass.find(samples);
  }

  /** Whether the region that was last shaded has refracting glass, seen or hidden. */
  get metGlass(): bool {
    return this.film.samples.layers.maxCount > 0 && this.nearestGlass.exists;
  }

  /** A mask of a cell's samples where an opaque surface hides the nearest glass, and so what lies behind that. */
  private hiddenSamples(index: i32): i32 {
    const samples = this.film.samples;
    let hidden = ZERO;
    for (let layer = 0; layer < i32(samples.layers.counts[index]); layer++) {
      const isHidden = gt(samples.cells[index].invW, times(samples.layers.cell(index, layer).invW, COPLANAR_BIAS));
      hidden = or(hidden, and(isHidden, ieq(this.nearestGlass.layers[index], isplat(layer))));
    }
    return bitmask(hidden);
  }

  /** Takes the samples that the backdrop cannot show off their pixels' weights. */
  subtractHidden(weights: Floats): void {
    const samples = this.film.samples;
    for (let row = 0; row < samples.rows; row++) {
      for (let column = 0; column < samples.columns; column++) {
        for (let lanes = this.hiddenSamples(row * samples.stride + column); lanes !== 0; lanes &= lanes - 1)
          weights[this.pixelOf(4 * column + ctz(lanes), row)] -= 1 / f32(samples.grid.samplesPerPixel);
      }
    }
  }

  /** The index in the film of one of the samples in a row of cells. */
  @inline private pixelOf(sample: i32, row: i32): i32 {
    const grid = this.film.samples.grid;
    const cellsPerPixelBits = SUBPIXEL_BITS - grid.rowShift;
    const column = grid.samplesPerPixel === 1 ? sample : sample >> (2 + cellsPerPixelBits);
    return (row >> cellsPerPixelBits) * this.film.stride + column;
  }

  /** Returns what bypassed the layers to the transmittance, now that only the background is left. */
  private rejoinBypassed(): void {
    const samples = this.film.samples;
    for (let row = 0; row < samples.rows; row++) {
      for (let sample = 0, index = 4 * row * samples.stride; sample < 4 * samples.columns; sample++, index++) {
        const bypassed = this.bypassed[index];
        if (!anyTrue(bypassed)) continue;
        this.transmittance[index] = add(this.transmittance[index], bypassed);
        this.film.bypassed[this.pixelOf(sample, row)] += wOf(bypassed) / f32(samples.grid.samplesPerPixel);
        this.bypassed[index] = ZERO;
      }
    }
  }

  /**
   * A pixel's one alpha cannot express coloured transmittance. So the part above the minimum is added as light: the
   * background seen through the glass, or white where the background is transparent.
   */
  end(): void {
    if (this.bypassed.exists) this.rejoinBypassed();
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
        if (visible === 0) continue;
        let refracting = 0;
        if (this.drawsBackdrop) {
          visible &= bitmask(igt(isplat(layer), this.nearestGlass.layers[index])) & ~this.hiddenSamples(index);
        } else if (!isNull(this.nearestGlass)) {
          refracting = visible & bitmask(ieq(isplat(layer), this.nearestGlass.layers[index]));
          this.addFragments(cell, refracting, (index << INDEX_SHIFT) | REFRACTS, samples.corner(column, row));
        }
        this.addFragments(cell, visible ^ refracting, index << INDEX_SHIFT, samples.corner(column, row));
      }
    }
  }

  private addFragments(cell: Cell, remaining: i32, tag: i32, corner: v128): void {
    const fragments = this.fragments;
    while (remaining !== 0) {
      const triangle = lanesOf<Cell, i32>(cell, offsetof<Cell>("triangles"))[ctz(remaining)];
      // An alpha mask has edges inside its triangles, which only shading every sample can antialias.
      const perSample = fragments.perSample || materials[world.materialOf(triangle)].alphaMode === AlphaMode.Mask;
      const covered = remaining & (perSample ? -remaining : bitmask(ieq(cell.triangles, isplat(triangle))));
      const tagged = i32x4.replace_lane(add(corner, fragments.centroids[covered]), 2, tag | covered);
      fragments.items[fragments.count++] = packFragment(tagged, isplat(triangle));
      remaining ^= covered;
    }
  }

  /** Blends one shaded fragment. `light` is premultiplied by its alpha. */
  @inline blend(tag: i32, pixel: i32, light: v128, rgbTransmittance: v128): void {
    const T = withMinimum(rgbTransmittance);
    const contribution = times(withW(light, 1 - wOf(T)), 1 / f32(this.film.samples.grid.samplesPerPixel));
    const transmittance = this.transmittance.from(4 * (tag >> INDEX_SHIFT));
    for (let lanes = tag & ALL_LANES; lanes !== 0; lanes &= lanes - 1) {
      this.film.sums[pixel] = madd(contribution, transmittance[ctz(lanes)], this.film.sums[pixel]);
      transmittance[ctz(lanes)] = mul(transmittance[ctz(lanes)], T);
    }
  }

  /** The same for glass, of which `straight` goes past its alpha and `through` goes through the glass itself. */
  blendGlass(tag: i32, pixel: i32, light: v128, straight: f32, through: v128): void {
    if ((tag & REFRACTS) === 0) {
      this.blend(tag, pixel, light, add(through, splat(straight)));
      return;
    }
    const bypass = withMinimum(through);
    const first = 4 * (tag >> INDEX_SHIFT);
    const share: f32 = 1 / f32(this.film.samples.grid.samplesPerPixel);
    const contribution = times(withW(light, 1 - straight - wOf(bypass)), share);
    for (let lanes = tag & ALL_LANES; lanes !== 0; lanes &= lanes - 1) {
      const T = this.transmittance[first + ctz(lanes)];
      this.film.sums[pixel] = madd(contribution, T, this.film.sums[pixel]);
      this.bypassed[first + ctz(lanes)] = mul(T, bypass);
      this.transmittance[first + ctz(lanes)] = times(T, straight);
    }
  }
}

/** A mask of the fragments that read the backdrop, from their tags. @inline */
export function refractingLanes(tags: v128): v128 {
  return igt(and(tags, isplat(REFRACTS)), ZERO);
}

/** @inline */
function withMinimum(rgb: v128): v128 {
  return withW(rgb, min(min(xOf(rgb), yOf(rgb)), zOf(rgb)));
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
