// The ground shadow as the film reads it: a square alpha texture on a horizontal plane. The film intersects each
// pixel's camera ray with the plane, and filters the texture bilinearly. Nearly all of the shadow is smooth, so it
// does that for every fourth pixel of a row, and for those between only where the shadow bends.

import { create } from "../math/arena";
import { absent, Floats, Ints, unassigned, values } from "../math/arrays";
import { intW, intX, intY, intZ, wsOf, xsOf, ysOf, zsOf } from "../math/lanes";
import {
  abs,
  add,
  and,
  anyTrue,
  div,
  floor,
  gt,
  LANE_INDICES,
  lt,
  madd,
  min,
  mix,
  mul,
  or,
  saturate,
  splat,
  sub,
  times,
  toInt,
  ZERO,
} from "../math/simd";
import { Vec3 } from "../math/vec3";
import { View } from "../scene/view";

/** In texels. Not a power of two, whose columns would share cache lines. */
export const GROUND_SHADOW_SIZE = 216;
/** The shadow fades out toward the picture's border, over this fraction of its width and height. */
const FADE_FRACTION: f32 = 0.1;
/** Alphas are interpolated where their second differences add up to less than this. The error is about a sixteenth of it. */
const MAX_BEND: f32 = 0.04;
/** A power of two, and no less than a region's height. */
const KEPT_ROWS = 64;

// Scratch space: the origins and directions of four camera rays.
const O = changetype<Vec3>(memory.data(offsetof<Vec3>(), 16));
const D = changetype<Vec3>(memory.data(offsetof<Vec3>(), 16));

@unmanaged
class GroundShadow {
  /** Rows run toward −z. Absent when there is no shadow. */
  alphas: Floats;
  /** The middle of the square. */
  private x: f32;
  private y: f32;
  private z: f32;
  private texelsPerUnit: f32;

  place(x: f32, y: f32, z: f32, side: f32, alphas: Floats): void {
    this.x = x;
    this.y = y;
    this.z = z;
    this.texelsPerUnit = f32(GROUND_SHADOW_SIZE) / side;
    this.alphas = alphas;
  }

  /** The shadow's alpha at four positions along a row of pixels. */
  alphaAt(view: View, x: v128, row: i32): v128 {
    const y = splat(f32(row) + 0.5);
    view.generateRays(x, y, O, D);
    const t = div(sub(splat(this.y), O.y), D.y);
    const centre = splat(0.5 * f32(GROUND_SHADOW_SIZE - 1));
    const u = times(sub(madd(D.x, t, O.x), splat(this.x)), this.texelsPerUnit);
    const v = times(sub(splat(this.z), madd(D.z, t, O.z)), this.texelsPerUnit);
    const limit = sub(centre, splat(0.01));
    const isInside = and(lt(D.y, ZERO), and(lt(abs(u), limit), lt(abs(v), limit)));
    if (!anyTrue(isInside)) return ZERO;
    const alpha = this.bilinear(and(add(u, centre), isInside), and(add(v, centre), isInside));
    return and(mul(alpha, mul(fade(x, view.grid.width), fade(y, view.grid.height))), isInside);
  }

  @inline private bilinear(u: v128, v: v128): v128 {
    const column = floor(u);
    const row = floor(v);
    const at = toInt(madd(row, splat(f32(GROUND_SHADOW_SIZE)), column));
    const a = this.texels2x2(intX(at));
    const b = this.texels2x2(intY(at));
    const c = this.texels2x2(intZ(at));
    const d = this.texels2x2(intW(at));
    const upper = mix(xsOf(a, b, c, d), ysOf(a, b, c, d), sub(u, column));
    const lower = mix(zsOf(a, b, c, d), wsOf(a, b, c, d), sub(u, column));
    return mix(upper, lower, sub(v, row));
  }

  /** Two texels, and the two below them. */
  @inline private texels2x2(at: i32): v128 {
    return v128.load_lane<u64>(
      this.alphas.addressOf(at + GROUND_SHADOW_SIZE),
      v128.load_zero<u64>(this.alphas.addressOf(at)),
      1,
    );
  }
}

/** Scene state, like the lights: the API sets or clears it before a frame, and drawing only reads it. */
export const groundShadow = changetype<GroundShadow>(memory.data(offsetof<GroundShadow>(), 16));

/** The shadow as one view sees it. Each row is sampled when it is first needed, and kept for the regions beside. */
@unmanaged
export class GroundShadowRows {
  view: View;
  /** The row that each slot holds. */
  rows: Ints;
  /** For each slot, the alpha at every fourth pixel, from pixel −4 on. */
  alphas: Floats;
  /** The change from each of those to the next, or NaN where a straight line will not do. */
  changes: Floats;
  stride: i32;

  /** The shadow's alpha behind four pixels, the first of which is at (column, row). The column is a multiple of 4. */
  @inline alphaAt(column: i32, row: i32): v128 {
    const slot = row & (KEPT_ROWS - 1);
    if (this.rows[slot] !== row) this.sampleRow(slot, row);
    const at = slot * this.stride + (column >> 2) + 1;
    const change = this.changes[at];
    if (change < Infinity) return madd(splat(change), f32x4(0, 0.25, 0.5, 0.75), splat(this.alphas[at]));
    return groundShadow.alphaAt(this.view, add(splat(f32(column) + 0.5), LANE_INDICES), row);
  }

  private sampleRow(slot: i32, row: i32): void {
    this.rows[slot] = row;
    const alphas = this.alphas.from(slot * this.stride);
    const changes = this.changes.from(slot * this.stride);
    for (let i = 0; i < this.stride; i += 4)
      alphas.store4(i, groundShadow.alphaAt(this.view, add(splat(4 * f32(i)), f32x4(-3.5, 0.5, 4.5, 8.5)), row));
    const last = (this.view.grid.width + 3) >> 2;
    for (let i = 1; i <= last; i += 4) {
      const before = sub(alphas.load4(i), alphas.load4(i - 1));
      const change = sub(alphas.load4(i + 1), alphas.load4(i));
      const after = sub(alphas.load4(i + 2), alphas.load4(i + 1));
      changes.store4(i, or(change, gt(add(abs(sub(change, before)), abs(sub(after, change))), splat(MAX_BEND))));
    }
    // The last pixel must have no shadow at all.
    changes[last] = NaN;
  }
}

export function createGroundShadowRows(view: View): GroundShadowRows {
  const shadow = create<GroundShadowRows>();
  shadow.view = view;
  shadow.stride = 4 * (view.grid.width >> 4) + 12;
  shadow.rows = unassigned(KEPT_ROWS);
  shadow.alphas = values<f32>(KEPT_ROWS * shadow.stride);
  shadow.changes = values<f32>(KEPT_ROWS * shadow.stride);
  return shadow;
}

export function clearGround(): void {
  groundShadow.alphas = absent<f32>();
}

/** A smoothstep that is 0 at the first and last of `count` pixels, and 1 away from them. @inline */
export function fade(position: v128, count: i32): v128 {
  const inset = sub(min(position, sub(splat(f32(count)), position)), splat(0.5));
  const t = saturate(times(inset, 1 / (FADE_FRACTION * f32(count))));
  return mul(mul(t, t), sub(splat(3), add(t, t)));
}
