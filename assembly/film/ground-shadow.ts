// The ground shadow as the film reads it: a square alpha texture on a horizontal plane. The film intersects each
// pixel's camera ray with the plane, and filters the texture bilinearly.

import { absent, Floats } from "../math/arrays";
import { intW, intX, intY, intZ, wsOf, xsOf, ysOf, zsOf } from "../math/lanes";
import {
  abs,
  add,
  and,
  anyTrue,
  div,
  floor,
  lt,
  madd,
  min,
  mix,
  mul,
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

  /** The shadow's alpha behind four pixels in a row, the first of which is at (column, row). */
  @inline alphaAt(view: View, column: i32, row: i32): v128 {
    const x = add(splat(f32(column)), f32x4(0.5, 1.5, 2.5, 3.5));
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

export function clearGround(): void {
  groundShadow.alphas = absent<f32>();
}

/** A smoothstep that is 0 at the first and last of `count` pixels, and 1 away from them. @inline */
export function fade(position: v128, count: i32): v128 {
  const inset = sub(min(position, sub(splat(f32(count)), position)), splat(0.5));
  const t = saturate(times(inset, 1 / (FADE_FRACTION * f32(count))));
  return mul(mul(t, t), sub(splat(3), add(t, t)));
}
