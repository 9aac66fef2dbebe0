// Four texels in a row of a depth map, as bits of surface. Lengths are in texel widths, and the axes are the camera's,
// with y down and z away.
import { Floats } from "../math/arrays";
import { intX } from "../math/lanes";
import {
  abs,
  add,
  div,
  dot3,
  lt,
  madd,
  max,
  min,
  mul,
  neg,
  ONE,
  rsqrt,
  saturate,
  select,
  splat,
  sub,
  times,
  ZERO,
} from "../math/simd";
import { Vec3 } from "../math/vec3";
import { pixelWidthAt } from "../shade/occlusion";
import { DepthMap } from "./depth-map";
import { Tap } from "./taps";

/** A normal is not trusted where the surface bends this much on both sides of a texel. */
const MAX_BEND: f32 = 0.04;
const FARTHEST: f32 = 1e6;

const normal = changetype<Vec3>(memory.data(offsetof<Vec3>(), 16));

@unmanaged
export class SurfelPacket {
  /** In the normal, from 0 to 1. */
  trust: v128;
  /** Set by `riseTo`: 1 for a surface close by, falling to 0 at the tap's range. */
  inRange: v128;
  /** Set by `riseTo`: how far the way to that surface leads along the line of sight, from −1 to about 1. */
  recession: v128;
  /** From the map's middle. */
  private x: v128;
  private y: v128;
  private perWidth: v128;
  /** How much wider a texel gets for each width of depth. */
  private widening: v128;
  private depths: Floats;

  @inline moveTo(map: DepthMap, column: i32, row: i32): void {
    const view = map.view;
    this.depths = map.opaque.from(row * map.stride + column);
    this.x = add(f32x4(0.5, 1.5, 2.5, 3.5), splat(f32(column) - 0.5 * f32(view.grid.width)));
    this.y = splat(f32(row) + 0.5 - 0.5 * f32(view.grid.height));
    this.perWidth = div(ONE, pixelWidthAt(view, this.depths.load4(0)));
    this.widening = splat(view.orthographic ? 0 : view.pixelSize);
    this.trust = ONE;
  }

  @inline faceCamera(): void {
    normal.set(ZERO, ZERO, neg(ONE));
  }

  @inline findNormal(stride: i32): void {
    const slopeX = this.slopeAlong(1);
    const slopeY = this.slopeAlong(stride);
    normal.setNormalized(slopeX, slopeY, neg(madd(madd(slopeX, this.x, mul(slopeY, this.y)), this.widening, ONE)));
  }

  /** The sine of the angle from the tangent plane up to the surface at a tap. */
  @inline riseTo(tap: Tap): v128 {
    const z = this.depthTo(intX(tap.offset));
    const growth = mul(z, this.widening);
    const x = madd(add(this.x, tap.x), growth, tap.x);
    const y = madd(add(this.y, tap.y), growth, tap.y);
    const squared = dot3(x, y, z, x, y, z);
    this.inRange = max(ZERO, sub(ONE, mul(squared, tap.perRangeSquared)));
    const perLength = rsqrt(squared);
    this.recession = mul(madd(madd(x, this.x, mul(y, this.y)), this.widening, z), perLength);
    return mul(normal.dot3(x, y, z), perLength);
  }

  @inline private depthTo(offset: i32): v128 {
    return min(splat(FARTHEST), mul(sub(this.depths.load4(offset), this.depths.load4(0)), this.perWidth));
  }

  /** With perspective taken out, so that it changes evenly across a plane. */
  @inline private evenDepthTo(offset: i32): v128 {
    const depth = this.depthTo(offset);
    return div(depth, madd(depth, this.widening, ONE));
  }

  /** Taken on the side that runs straighter, so not across an edge. Lowers `trust` if neither does. */
  @inline private slopeAlong(step: i32): v128 {
    const before = this.evenDepthTo(-step);
    const after = this.evenDepthTo(step);
    const bendBefore = abs(sub(add(before, before), this.evenDepthTo(-2 * step)));
    const bendAfter = abs(sub(add(after, after), this.evenDepthTo(2 * step)));
    this.trust = min(this.trust, saturate(sub(ONE, times(min(bendBefore, bendAfter), 1 / MAX_BEND))));
    return select(lt(bendBefore, bendAfter), neg(before), after);
  }
}
