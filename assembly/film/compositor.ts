// Blends a region's transparent layers from front to back, and then the opaque surface behind them.
//
// Only cells that have layers come here; the rest of the region takes the opaque path.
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
import { Bytes, Floats, lanesOf, Records, records, Vectors, values, zeros } from "../math/arrays";
import { intX, splatW, splatX, splatY, splatZ, withW, wOf, xOf } from "../math/lanes";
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
  min,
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
import { Cell, NO_TRIANGLE } from "./cell";
import { Film } from "./film";
import { Fragments, packFragment } from "./fragments";
import { COPLANAR_BIAS } from "./layers";
import { createNearestGlass, NearestGlass } from "./nearest-glass";

/** Nothing is shaded behind a sample that lets less than this through. */
const MIN_TRANSMITTANCE: f32 = 1.0 / 4096;
const REFRACTS = 1 << 4;
const INDEX_SHIFT = 5;

@unmanaged
class LayeredCell {
  /** Its top left, in pixels. */
  corner: v128;
  /** In the sample buffer. */
  index: i32;
  /** Its first sample's, in the region. */
  pixelX: i32;
  pixelY: i32;
  /** A mask of the samples where an opaque surface hides the nearest glass, and so what lies behind that. */
  hidden: i32;
}

@unmanaged
export class Compositor {
  film: Film;
  fragments: Fragments;
  /** For each sample: the transmittance of red, green and blue, and their minimum, which is 1 − alpha. */
  transmittance: Vectors;
  /** Whether this film has drawn the backdrop, and so holds the pixels that show no refracting glass. */
  hasDrawnBackdrop: bool;
  /** The region's cells that have layers. */
  private layered: Records<LayeredCell>;
  private layeredCount: i32;
  /** For each cell, a mask of the samples that still let light through. */
  private open: Bytes;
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

  allocate(cellCount: i32): void {
    this.transmittance = values<v128>(4 * cellCount);
    this.layered = records<LayeredCell>(cellCount);
    this.open = values<u8>(cellCount);
  }

  /** Lists the cells that have layers. False if there are none. */
  begin(): bool {
    const samples = this.film.samples;
    if (!isNull(this.nearestGlass)) this.nearestGlass.find(samples);
    if (this.hasDrawnBackdrop && this.nearestGlass.exists) this.dropKeptPixels();
    this.layeredCount = 0;
    for (let row = 0; row < samples.rows; row++) {
      for (let column = 0, index = row * samples.stride; column < samples.columns; column++, index++) {
        if (samples.layers.counts[index] === 0) continue;
        const cell = this.layered[this.layeredCount++];
        cell.corner = samples.corner(column, row);
        cell.index = index;
        cell.pixelX = (column << samples.grid.columnShift) >> SUBPIXEL_BITS;
        cell.pixelY = (row << samples.grid.rowShift) >> SUBPIXEL_BITS;
        cell.hidden = this.drawsBackdrop ? this.nearestGlass.hiddenSamples(samples, index) : 0;
        this.open[index] = u8(ALL_LANES & ~cell.hidden);
        const T = this.transmittance.from(4 * index);
        T[0] = ONE;
        T[1] = ONE;
        T[2] = ONE;
        T[3] = ONE;
      }
    }
    return this.layeredCount > 0;
  }

  /** Empties the cells of each four pixels that have no refracting glass, and tells the film to leave those alone. */
  private dropKeptPixels(): void {
    const film = this.film;
    const samples = film.samples;
    memory.fill(film.isWritten.address, 1, usize(film.stride * samples.height) >> 2);
    for (let row = 0; row < samples.rows; row++) {
      for (let column = 0, index = row * samples.stride; column < samples.columns; column++, index++) {
        if (bitmask(this.nearestGlass.layers[index]) !== ALL_LANES) film.isWritten[this.groupOf(column, row)] = 0;
      }
    }
    for (let row = 0; row < samples.rows; row++) {
      for (let column = 0, index = row * samples.stride; column < samples.columns; column++, index++) {
        if (!film.isWritten[this.groupOf(column, row)]) continue;
        samples.cells[index].clear();
        samples.layers.counts[index] = 0;
      }
    }
  }

  /** The index in `Film.isWritten` of a cell's pixels. */
  @inline private groupOf(column: i32, row: i32): i32 {
    const grid = this.film.samples.grid;
    const x = (column << grid.columnShift) >> SUBPIXEL_BITS;
    return (((row << grid.rowShift) >> SUBPIXEL_BITS) * this.film.stride + x) >> 2;
  }

  /** Whether the region that was last shaded has refracting glass, seen or hidden. */
  get metGlass(): bool {
    return this.film.samples.layers.maxCount > 0 && this.nearestGlass.exists;
  }

  /** Takes the samples that the backdrop cannot show off their pixels' weights. */
  subtractHidden(weights: Floats): void {
    for (let i = 0; i < this.layeredCount; i++) {
      const cell = this.layered[i];
      for (let lanes = cell.hidden; lanes !== 0; lanes &= lanes - 1)
        weights[cell.pixelY * this.film.stride + this.pixelXOf(cell, ctz(lanes))] -= this.sampleWeight;
    }
  }

  @inline private get sampleWeight(): f32 {
    return 1 / f32(this.film.samples.grid.samplesPerPixel);
  }

  @inline private pixelXOf(cell: LayeredCell, lane: i32): i32 {
    return cell.pixelX + (this.film.samples.grid.samplesPerPixel === 1 ? lane : 0);
  }

  /**
   * Takes the blended cells out of the opaque path, and returns what bypassed the layers to the transmittance.
   *
   * A pixel's one alpha cannot express coloured transmittance. So the part above the minimum is added as light: the
   * background seen through the glass, or white where the background is transparent.
   */
  end(): void {
    const film = this.film;
    const weight = this.sampleWeight;
    const width = film.samples.width;
    const background = mix(ONE, renderOptions.background, splatW(renderOptions.background));
    for (let i = 0; i < this.layeredCount; i++) {
      const cell = this.layered[i];
      film.samples.cells[cell.index].triangles = isplat(NO_TRIANGLE);
      for (let lane = 0, sample = 4 * cell.index; lane < 4; lane++, sample++) {
        const x = this.pixelXOf(cell, lane);
        const pixel = cell.pixelY * film.stride + x;
        let T = this.transmittance[sample];
        if (this.bypassed.exists) {
          T = add(T, this.bypassed[sample]);
          film.bypassed[pixel] += wOf(this.bypassed[sample]) * weight;
          this.bypassed[sample] = ZERO;
        }
        const tint = sub(T, splatW(T));
        if (!anyTrue(tint) || x >= width) continue;
        const light = isNull(film.surroundingsView) ? background : film.surroundingsBehind(x, cell.pixelY).lane(0);
        film.sums[pixel] = madd(tint, times(light, weight), film.sums[pixel]);
      }
    }
  }

  /** Lists the fragments of one layer, or of the opaque surfaces behind them if `layer` is past the last. */
  gather(layer: i32): void {
    const samples = this.film.samples;
    const layers = samples.layers;
    const isOpaque = layer === layers.maxCount;
    this.fragments.count = 0;
    for (let i = 0; i < this.layeredCount; i++) {
      const index = this.layered[i].index;
      let visible = i32(this.open[index]);
      if (visible === 0 || (!isOpaque && i32(layers.counts[index]) <= layer)) continue;
      const cell = isOpaque ? samples.cells[index] : layers.cell(index, layer);
      visible &= bitmask(and(gt(cell.invW, ZERO), ge(times(cell.invW, COPLANAR_BIAS), samples.cells[index].invW)));
      const corner = this.layered[i].corner;
      let refracting = 0;
      if (this.drawsBackdrop) {
        visible &= bitmask(igt(isplat(layer), this.nearestGlass.layers[index]));
      } else if (!isNull(this.nearestGlass)) {
        refracting = visible & bitmask(ieq(isplat(layer), this.nearestGlass.layers[index]));
        if (refracting !== 0) this.addFragments(cell, refracting, (index << INDEX_SHIFT) | REFRACTS, corner);
      }
      if (visible !== refracting) this.addFragments(cell, visible ^ refracting, index << INDEX_SHIFT, corner);
    }
  }

  /** Where a shaded layer has let no light through, as a mask's solid part does, gives the sample buffer its depth. */
  keepOpaqueDepths(layer: i32): void {
    const samples = this.film.samples;
    for (let i = 0; i < this.layeredCount; i++) {
      const index = this.layered[i].index;
      if (i32(samples.layers.counts[index]) <= layer) continue;
      const cell = samples.layers.cell(index, layer);
      const kept = lanesOf<Cell, f32>(samples.cells[index], offsetof<Cell>("invW"));
      for (let lanes = bitmask(gt(cell.invW, ZERO)) & ~i32(this.open[index]); lanes !== 0; lanes &= lanes - 1) {
        const lane = ctz(lanes);
        const triangle = lanesOf<Cell, i32>(cell, offsetof<Cell>("triangles"))[lane];
        if (!materials[world.materialOf(triangle)].refracts)
          kept[lane] = Mathf.max(kept[lane], lanesOf<Cell, f32>(cell, offsetof<Cell>("invW"))[lane]);
      }
    }
  }

  private addFragments(cell: Cell, remaining: i32, tag: i32, corner: v128): void {
    const fragments = this.fragments;
    let triangles = cell.triangles;
    const isMixed = bitmask(ieq(triangles, splatX(triangles))) !== ALL_LANES;
    if (isMixed && remaining === ALL_LANES && !isNull(fragments.merger) && !isMasked(intX(triangles)))
      triangles = fragments.merger.merge(triangles);
    while (remaining !== 0) {
      // A sample that merging has changed is like the first, and so is never the first that remains.
      const triangle = lanesOf<Cell, i32>(cell, offsetof<Cell>("triangles"))[ctz(remaining)];
      const perSample = fragments.perSample || isMasked(triangle);
      const covered = remaining & (perSample ? -remaining : bitmask(ieq(triangles, isplat(triangle))));
      const tagged = i32x4.replace_lane(add(corner, fragments.centroids[covered]), 2, tag | covered);
      fragments.items[fragments.count++] = packFragment(tagged, isplat(triangle));
      remaining ^= covered;
    }
  }

  /** Blends one shaded fragment. `light` is premultiplied by its alpha. */
  @inline blend(tag: i32, pixel: i32, light: v128, rgbTransmittance: v128): void {
    const T = withMinimum(rgbTransmittance);
    this.attenuate(tag, pixel, withW(light, 1 - wOf(T)), T);
  }

  /** The same for glass, of which `straight` goes past its alpha and `through` goes through the glass itself. */
  blendGlass(tag: i32, pixel: i32, light: v128, straight: f32, through: v128): void {
    if ((tag & REFRACTS) === 0) {
      this.blend(tag, pixel, light, add(through, splat(straight)));
      return;
    }
    const bypass = withMinimum(through);
    const first = 4 * (tag >> INDEX_SHIFT);
    for (let lanes = tag & ALL_LANES; lanes !== 0; lanes &= lanes - 1)
      this.bypassed[first + ctz(lanes)] = mul(this.transmittance[first + ctz(lanes)], bypass);
    this.attenuate(tag, pixel, withW(light, 1 - straight - wOf(bypass)), splat(straight));
  }

  /** Adds light and coverage through each of a fragment's samples, and then multiplies their transmittance by T. */
  @inline private attenuate(tag: i32, pixel: i32, light: v128, T: v128): void {
    const index = tag >> INDEX_SHIFT;
    const transmittance = this.transmittance.from(4 * index);
    let total = ZERO;
    let closed = 0;
    for (let lanes = tag & ALL_LANES; lanes !== 0; lanes &= lanes - 1) {
      const before = transmittance[ctz(lanes)];
      total = add(total, before);
      transmittance[ctz(lanes)] = mul(before, T);
      closed |= i32(!isVisible(mul(before, T))) << ctz(lanes);
    }
    this.open[index] &= u8(~closed);
    this.film.sums[pixel] = madd(times(light, this.sampleWeight), total, this.film.sums[pixel]);
  }
}

/** An alpha mask has edges inside its triangles, which only shading every sample can antialias. @inline */
function isMasked(triangle: i32): bool {
  return materials[world.materialOf(triangle)].alphaMode === AlphaMode.Mask;
}

/** A mask of the fragments that read the backdrop, from their tags. @inline */
export function refractingLanes(tags: v128): v128 {
  return igt(and(tags, isplat(REFRACTS)), ZERO);
}

/** @inline */
function withMinimum(rgb: v128): v128 {
  return withW(rgb, xOf(min(min(rgb, splatY(rgb)), splatZ(rgb))));
}

/** @inline */
function isVisible(transmittance: v128): bool {
  return bitmask(gt(transmittance, splat(MIN_TRANSMITTANCE))) !== 0;
}

export function createCompositor(film: Film, fragments: Fragments): Compositor {
  const compositor = create<Compositor>();
  compositor.film = film;
  compositor.fragments = fragments;
  compositor.allocate(film.samples.stride * film.samples.maxRows);
  return compositor;
}
