// Lines and points. They have a width on the screen and none in the world, so they are drawn into the samples after
// whichever engine has run. In the world, a mark is a triangle whose last corners are the same vertex.
import { SampleBuffer } from "../film/sample-buffer";
import { projectVertices } from "../geometry/project";
import { segment } from "../geometry/segment";
import { create } from "../math/arena";
import { Records, records, Vectors } from "../math/arrays";
import { Bin } from "../math/bin";
import { intW, intX, intY, splatX, splatY, splatZ, xOf, yOf, zOf } from "../math/lanes";
import { add, and, ge, isplat, madd, mix, mul, saturate, splat, sub, times, toFloat } from "../math/simd";
import { SUBPIXELS } from "../scene/grid";
import { materials } from "../scene/material";
import { View } from "../scene/view";
import { world } from "../scene/world";

/** Marks are binned in squares of this many pixels, which hold whole tiles. */
const SQUARE_BITS = 5;
/** A mark stands this many of its radii before its place, so that a surface it lies on does not swallow it. */
const LIFT: f32 = 2;

/** The current mark, in pixels. */
@unmanaged
class Stroke {
  /** x, y and nearness. */
  a: v128;
  b: v128;
  radius: f32;
  /** Set by `reachBetween`. */
  left: f32;
  right: f32;

  @inline get top(): f32 {
    return min(yOf(this.a), yOf(this.b)) - this.radius;
  }
  @inline get bottom(): f32 {
    return max(yOf(this.a), yOf(this.b)) + this.radius;
  }

  /** How far it reaches to either side between two heights. */
  @inline reachBetween(top: f32, bottom: f32): void {
    const rise = yOf(this.b) - yOf(this.a);
    const t0: f32 = rise === 0 ? 0 : max<f32>(0, min<f32>((top - this.radius - yOf(this.a)) / rise, 1));
    const t1: f32 = rise === 0 ? 1 : max<f32>(0, min<f32>((bottom + this.radius - yOf(this.a)) / rise, 1));
    const run = xOf(this.b) - xOf(this.a);
    this.left = xOf(this.a) + min(t0 * run, t1 * run) - this.radius;
    this.right = xOf(this.a) + max(t0 * run, t1 * run) + this.radius;
  }
}

const stroke = changetype<Stroke>(memory.data(offsetof<Stroke>(), 16));

/** @inline */
function inPixels(vertex: v128): v128 {
  return f32x4(f32(intX(vertex)) / SUBPIXELS, f32(intY(vertex)) / SUBPIXELS, zOf(vertex), 0);
}

@unmanaged
export class LinesAndPoints {
  view: View;
  projected: Vectors;
  squares: Records<Bin>;
  across: i32;

  /** Sets `stroke`. False if nothing of the mark is in view. */
  @inline private load(mark: i32): bool {
    const a = this.projected[world.vertex(mark, 0)];
    const b = this.projected[world.vertex(mark, 1)];
    stroke.radius = materials[world.materialOf(mark)].pixelRadius;
    if ((intW(a) | intW(b)) === 0) {
      stroke.a = inPixels(a);
      stroke.b = inPixels(b);
      return true;
    }
    if (!segment.clip(this.view, world.position(mark, 0), world.position(mark, 1), stroke.radius)) return false;
    stroke.a = segment.onScreen(this.view, segment.enter);
    stroke.b = segment.onScreen(this.view, segment.exit);
    return true;
  }

  add(mark: i32): void {
    if (!this.load(mark)) return;
    const lastRow = min(i32(floor(stroke.bottom)), this.view.grid.height - 1) >> SQUARE_BITS;
    for (let row = max(i32(stroke.top), 0) >> SQUARE_BITS; row <= lastRow; row++) {
      stroke.reachBetween(f32(row << SQUARE_BITS), f32((row + 1) << SQUARE_BITS));
      const last = min(i32(floor(stroke.right)) >> SQUARE_BITS, this.across - 1);
      for (let column = max(i32(stroke.left), 0) >> SQUARE_BITS; column <= last; column++)
        this.squares[row * this.across + column].add(mark);
    }
  }

  /** Adds the marks to a region, clearing it first unless `isTouched`. Gives whether anything is in it now. */
  draw(samples: SampleBuffer, isTouched: bool): bool {
    const row = samples.top >> SQUARE_BITS;
    for (
      let column = samples.left >> SQUARE_BITS;
      column <= (samples.left + samples.width - 1) >> SQUARE_BITS;
      column++
    ) {
      const left = f32(max(column << SQUARE_BITS, samples.left));
      const right = f32(min((column + 1) << SQUARE_BITS, samples.left + samples.width) - 1) + 0.99;
      for (let chunk = this.squares[row * this.across + column].first; chunk.exists; chunk = chunk.next) {
        if (!isTouched) samples.clear();
        isTouched = true;
        for (let i = 0; i < chunk.count; i++) {
          if (this.load(chunk.triangles[i])) this.fill(samples, chunk.triangles[i], left, right);
        }
      }
    }
    return isTouched;
  }

  /** Covers the samples within the radius of the stroke. */
  @inline private fill(samples: SampleBuffer, mark: i32, left: f32, right: f32): void {
    const grid = samples.grid;
    const a = stroke.a;
    const along = sub(stroke.b, a);
    const perLengthSquared: f32 = 1 / max<f32>(xOf(along) * xOf(along) + yOf(along) * yOf(along), 1e-12);
    const lift = LIFT * stroke.radius * this.view.pixelSize;
    const lastRow = min(i32(floor(stroke.bottom / grid.cellHeight)), samples.firstRow + samples.rows - 1);

    for (let row = max(i32(stroke.top / grid.cellHeight), samples.firstRow); row <= lastRow; row++) {
      stroke.reachBetween(f32(row) * grid.cellHeight, f32(row + 1) * grid.cellHeight);
      const y = madd(toFloat(grid.sampleY), splat(1 / SUBPIXELS), splat(f32(row) * grid.cellHeight - yOf(a)));
      const last = i32(floor(min(stroke.right, right) / grid.cellWidth));
      for (let column = i32(max(stroke.left, left) / grid.cellWidth); column <= last; column++) {
        const x = madd(toFloat(grid.sampleX), splat(1 / SUBPIXELS), splat(f32(column) * grid.cellWidth - xOf(a)));
        const t = saturate(times(madd(x, splatX(along), mul(y, splatY(along))), perLengthSquared));
        const offX = sub(x, mul(t, splatX(along)));
        const offY = sub(y, mul(t, splatY(along)));
        const isCovered = ge(splat(stroke.radius * stroke.radius), madd(offX, offX, mul(offY, offY)));
        const nearness = mix(splatZ(a), splatZ(stroke.b), t);
        const lifted = this.view.orthographic ? add(nearness, splat(lift)) : times(nearness, 1 + lift);
        samples
          .cell(column - samples.firstColumn, row - samples.firstRow)
          .depthTest(and(lifted, isCovered), isplat(mark));
      }
    }
  }
}

export function binLinesAndPoints(view: View): LinesAndPoints {
  const marks = create<LinesAndPoints>();
  marks.view = view;
  marks.projected = projectVertices(view);
  marks.across = ((view.grid.width - 1) >> SQUARE_BITS) + 1;
  marks.squares = records<Bin>(marks.across * (((view.grid.height - 1) >> SQUARE_BITS) + 1));
  for (let i = 0; i < world.parts.length; i++) {
    const part = world.parts[i];
    for (let mark = part.firstTriangle; mark < part.endTriangle && materials[part.material].isLineOrPoint; mark++)
      marks.add(mark);
  }
  return marks;
}
