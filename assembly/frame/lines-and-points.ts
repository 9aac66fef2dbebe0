// Rasterizes a model's own lines and points.
//
// Their width is in pixels, not in world units, so no engine draws them: they are depth-tested into the sample buffer
// after the engine has run. The world stores a line as the degenerate triangle (a, b, b), and a point as (a, a, a). On
// the screen each is a capsule: all that lies within a radius of the segment from a to b.

import { SampleBuffer } from "../film/sample-buffer";
import { discRadius } from "../geometry/discs";
import { projectVertices } from "../geometry/project";
import { Segment } from "../geometry/segment";
import { create } from "../math/arena";
import { Floats, Records, records, Vectors } from "../math/arrays";
import { Bin, CHUNK_CAPACITY } from "../math/bin";
import { intW, intX, intY, splatX, splatY, splatZ, xOf, yOf, zOf } from "../math/lanes";
import {
  add,
  and,
  ge,
  iadd,
  isplat,
  madd,
  mix,
  mul,
  or,
  saturate,
  splat,
  sub,
  times,
  toFloat,
  toInt,
  ZERO,
} from "../math/simd";
import { SUBPIXEL_BITS, SUBPIXELS } from "../scene/grid";
import { materials } from "../scene/material";
import { View } from "../scene/view";
import { world } from "../scene/world";

const segment = changetype<Segment>(memory.data(offsetof<Segment>(), 16));

/** A bin is 2⁵ pixels square, so it holds a whole number of tiles. */
const BIN_BITS = 5;
/** In radii. Lines and points move this far toward the camera, so that a surface they lie on does not hide them. */
export const DEPTH_BIAS: f32 = 2;

/** A line or a point on the screen, in pixels. */
@unmanaged
class Capsule {
  /** x, y and invW. */
  a: v128;
  b: v128;
  radius: f32;

  @inline get top(): f32 {
    return min(yOf(this.a), yOf(this.b)) - this.radius;
  }
  @inline get bottom(): f32 {
    return max(yOf(this.a), yOf(this.b)) + this.radius;
  }

  /** Bounds on x between two values of y, as (left, right, 0, 0). */
  @inline xBounds(top: f32, bottom: f32): v128 {
    const dy = yOf(this.b) - yOf(this.a);
    const t0: f32 = dy === 0 ? 0 : max<f32>(0, min<f32>((top - this.radius - yOf(this.a)) / dy, 1));
    const t1: f32 = dy === 0 ? 1 : max<f32>(0, min<f32>((bottom + this.radius - yOf(this.a)) / dy, 1));
    const dx = xOf(this.b) - xOf(this.a);
    const left = xOf(this.a) + min(t0 * dx, t1 * dx) - this.radius;
    const right = xOf(this.a) + max(t0 * dx, t1 * dx) + this.radius;
    return f32x4(left, right, 0, 0);
  }
}

const centres = changetype<Vectors>(memory.data(16 * CHUNK_CAPACITY, 16));
const radii = changetype<Floats>(memory.data(4 * CHUNK_CAPACITY, 16));
const scratch = changetype<Capsule>(memory.data(offsetof<Capsule>(), 16));

/** @inline */
function inPixels(vertex: v128): v128 {
  return f32x4(f32(intX(vertex)) / SUBPIXELS, f32(intY(vertex)) / SUBPIXELS, zOf(vertex), 0);
}

/** In pixels. @inline */
function radiusOf(primitive: i32): f32 {
  return materials[world.materialOf(primitive)].pixelRadius;
}

/** A radius in whole sub-pixels. @inline */
function reachOf(radius: f32): i32 {
  return intX(toInt(splat(radius * SUBPIXELS)));
}

@unmanaged
export class LinesAndPoints {
  view: View;
  projected: Vectors;
  bins: Records<Bin>;
  binsAcross: i32;

  /** Writes a line or a point to `capsule`. Returns false if none of it is in view. */
  @inline private project(primitive: i32, capsule: Capsule): bool {
    const a = this.projected[world.vertex(primitive, 0)];
    const b = this.projected[world.vertex(primitive, 1)];
    capsule.radius = radiusOf(primitive);
    if ((intW(a) | intW(b)) === 0) {
      capsule.a = inPixels(a);
      capsule.b = inPixels(b);
      return true;
    }
    if (!segment.clip(this.view, world.position(primitive, 0), world.position(primitive, 1), capsule.radius))
      return false;
    capsule.a = segment.onScreen(this.view, segment.enter);
    capsule.b = segment.onScreen(this.view, segment.exit);
    return true;
  }

  /** A point's screen vertex. A line gets an outcode, like a point that needs clipping, and both are drawn as capsules. */
  @inline private centreOf(primitive: i32): v128 {
    const vertex = world.vertex(primitive, 0);
    return or(this.projected[vertex], isplat(-i32(vertex !== world.vertex(primitive, 1))));
  }

  @inline private addPoint(primitive: i32, centre: v128): void {
    const reach = reachOf(discRadius(this.view, primitive, centre, radiusOf(primitive)));
    const shift = SUBPIXEL_BITS + BIN_BITS;
    const lastRow = min((intY(centre) + reach) >> shift, (this.view.grid.height - 1) >> BIN_BITS);
    const lastColumn = min((intX(centre) + reach) >> shift, this.binsAcross - 1);
    for (let row = max((intY(centre) - reach) >> shift, 0); row <= lastRow; row++) {
      for (let column = max((intX(centre) - reach) >> shift, 0); column <= lastColumn; column++)
        this.bins[row * this.binsAcross + column].add(primitive);
    }
  }

  add(primitive: i32): void {
    const capsule = scratch;
    const centre = this.centreOf(primitive);
    if (intW(centre) === 0) {
      this.addPoint(primitive, centre);
      return;
    }
    if (!this.project(primitive, capsule)) return;
    const lastRow = min(i32(floor(capsule.bottom)), this.view.grid.height - 1) >> BIN_BITS;
    for (let row = max(i32(capsule.top), 0) >> BIN_BITS; row <= lastRow; row++) {
      const bounds = capsule.xBounds(f32(row << BIN_BITS), f32((row + 1) << BIN_BITS));
      const last = min(i32(floor(yOf(bounds))) >> BIN_BITS, this.binsAcross - 1);
      for (let column = max(i32(xOf(bounds)), 0) >> BIN_BITS; column <= last; column++)
        this.bins[row * this.binsAcross + column].add(primitive);
    }
  }

  /** Draws into a region, clearing it first unless it `hasGeometry`. Returns whether it has any now. */
  draw(samples: SampleBuffer, hasGeometry: bool): bool {
    const row = samples.top >> BIN_BITS;
    for (let column = samples.left >> BIN_BITS; column <= (samples.left + samples.width - 1) >> BIN_BITS; column++) {
      const left = f32(max(column << BIN_BITS, samples.left));
      const right = f32(min((column + 1) << BIN_BITS, samples.left + samples.width) - 1) + 0.99;
      for (let chunk = this.bins[row * this.binsAcross + column].first; chunk.exists; chunk = chunk.next) {
        if (!hasGeometry) samples.clear();
        hasGeometry = true;
        // A cloud's points come in any order. Fetched in a loop of their own, their cache misses overlap.
        for (let i = 0; i < chunk.count; i++) {
          const primitive = chunk.triangles[i];
          centres[i] = this.centreOf(primitive);
          radii[i] = discRadius(this.view, primitive, centres[i], radiusOf(primitive));
        }
        for (let i = 0; i < chunk.count; i++) {
          const primitive = chunk.triangles[i];
          if (intW(centres[i]) === 0) this.fillPoint(samples, primitive, centres[i], radii[i], column);
          else if (this.project(primitive, scratch)) this.fill(samples, scratch, primitive, left, right);
        }
      }
    }
    return hasGeometry;
  }

  /** Depth-tests the samples inside a point's disc, in one column of bins. */
  private fillPoint(samples: SampleBuffer, primitive: i32, centre: v128, radius: f32, binColumn: i32): void {
    const grid = samples.grid;
    const reach = reachOf(radius);
    const binLeft = binColumn << (SUBPIXEL_BITS + BIN_BITS);
    const binRight = ((binColumn + 1) << (SUBPIXEL_BITS + BIN_BITS)) - 1;
    const left = max(grid.firstColumn(max(intX(centre) - reach, binLeft)), samples.firstColumn);
    const right = min(grid.lastColumn(min(intX(centre) + reach, binRight)), samples.firstColumn + samples.columns - 1);
    const top = max(grid.firstRow(intY(centre) - reach), samples.firstRow);
    const bottom = min(grid.lastRow(intY(centre) + reach), samples.firstRow + samples.rows - 1);
    if (left > right || top > bottom) return;

    const invW = this.biased(splatZ(centre), radiusOf(primitive));
    // A cloud's point is a paraboloid, as high as its radius. Where two overlap, each keeps the part nearer its centre.
    const invWPerPixel: f32 = this.view.pixelSize * (this.view.orthographic ? 1 : zOf(centre));
    const bulge = splat(world.pointRadii.exists ? invWPerPixel / (radius * SUBPIXELS * SUBPIXELS) : 0);
    const point = isplat(primitive);
    // In sub-pixels from the centre.
    const firstX = toFloat(iadd(grid.sampleX, isplat((left << grid.columnShift) - intX(centre))));
    let y = toFloat(iadd(grid.sampleY, isplat((top << grid.rowShift) - intY(centre))));
    const cellWidth = toFloat(isplat(1 << grid.columnShift));
    const cellHeight = toFloat(isplat(1 << grid.rowShift));
    const radiusSquared = splat(radius * radius * SUBPIXELS * SUBPIXELS);
    const stride = samples.stride;
    let first = samples.cell(left - samples.firstColumn, top - samples.firstRow);
    for (let row = top; row <= bottom; row++, first = first.after(stride), y = add(y, cellHeight)) {
      const maxXSquared = sub(radiusSquared, mul(y, y));
      for (let cell = first, end = first.after(right - left + 1), x = firstX; cell !== end; cell = cell.next) {
        const inside = sub(maxXSquared, mul(x, x));
        cell.depthTest(and(madd(inside, bulge, invW), ge(inside, ZERO)), point);
        x = add(x, cellWidth);
      }
    }
  }

  @inline private biased(invW: v128, radius: f32): v128 {
    const bias = DEPTH_BIAS * radius * this.view.pixelSize;
    return this.view.orthographic ? add(invW, splat(bias)) : times(invW, 1 + bias);
  }

  /** Depth-tests the samples inside a capsule, in the cells from x = `left` to `right`. */
  @inline private fill(samples: SampleBuffer, capsule: Capsule, primitive: i32, left: f32, right: f32): void {
    const grid = samples.grid;
    const a = capsule.a;
    const ab = sub(capsule.b, a);
    const invLengthSquared: f32 = 1 / max<f32>(xOf(ab) * xOf(ab) + yOf(ab) * yOf(ab), 1e-12);
    const lastRow = min(i32(floor(capsule.bottom / grid.cellHeight)), samples.firstRow + samples.rows - 1);

    for (let row = max(i32(capsule.top / grid.cellHeight), samples.firstRow); row <= lastRow; row++) {
      const bounds = capsule.xBounds(f32(row) * grid.cellHeight, f32(row + 1) * grid.cellHeight);
      const y = madd(toFloat(grid.sampleY), splat(1 / SUBPIXELS), splat(f32(row) * grid.cellHeight - yOf(a)));
      const last = i32(floor(min(yOf(bounds), right) / grid.cellWidth));
      for (let column = i32(max(xOf(bounds), left) / grid.cellWidth); column <= last; column++) {
        const x = madd(toFloat(grid.sampleX), splat(1 / SUBPIXELS), splat(f32(column) * grid.cellWidth - xOf(a)));
        // The nearest point of the segment is a + t · ab.
        const t = saturate(times(madd(x, splatX(ab), mul(y, splatY(ab))), invLengthSquared));
        const offX = sub(x, mul(t, splatX(ab)));
        const offY = sub(y, mul(t, splatY(ab)));
        const isCovered = ge(splat(capsule.radius * capsule.radius), madd(offX, offX, mul(offY, offY)));
        const invW = mix(splatZ(a), splatZ(capsule.b), t);
        const biased = this.biased(invW, capsule.radius);
        samples
          .cell(column - samples.firstColumn, row - samples.firstRow)
          .depthTest(and(biased, isCovered), isplat(primitive));
      }
    }
  }
}

export function binLinesAndPoints(view: View): LinesAndPoints {
  const result = create<LinesAndPoints>();
  result.view = view;
  result.projected = projectVertices(view);
  result.binsAcross = ((view.grid.width - 1) >> BIN_BITS) + 1;
  result.bins = records<Bin>(result.binsAcross * (((view.grid.height - 1) >> BIN_BITS) + 1));
  for (let i = 0; i < world.parts.length; i++) {
    const part = world.parts[i];
    for (
      let primitive = part.firstTriangle;
      primitive < part.endTriangle && materials[part.material].isLineOrPoint;
      primitive++
    )
      result.add(primitive);
  }
  return result;
}
