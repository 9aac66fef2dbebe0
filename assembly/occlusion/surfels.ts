// Four texels of a depth map, every second one of a row, as surface elements (surfels) with a tangent plane. Lengths
// are in texel widths, with y down and z away from the camera. Near a surfel the view is taken to be orthographic.

import { Floats } from "../math/arrays";
import {
  abs,
  add,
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
import { DepthMap, loadAlternate } from "./depth-map";

/** The confidence is 0 where depth's second difference reaches this on both sides of a texel. */
const MAX_CURVATURE: f32 = 0.04;
const MIN_RISE: f32 = -1e6;

const normal = changetype<Vec3>(memory.data(offsetof<Vec3>(), 16));

@unmanaged
export class SurfelPacket {
  /** How reliable the tangent plane is, from 0 to 1. */
  confidence: v128;
  private invW: v128;
  private risePerInvW: v128;
  /** How the tangent plane rises with a step to the right, and down. */
  private slopeX: v128;
  private slopeY: v128;
  private texels: Floats;

  /** The surfels face the camera until `fitPlane`. */
  @inline moveTo(map: DepthMap, at: i32): void {
    this.texels = map.opaque.from(at);
    this.invW = max(loadAlternate(this.texels, 0), ZERO);
    this.risePerInvW = map.risePerInvW(this.invW);
    this.confidence = ONE;
    this.slopeX = ZERO;
    this.slopeY = ZERO;
  }

  @inline fitPlane(stride: i32): void {
    this.slopeX = this.slopeAlong(1);
    this.slopeY = this.slopeAlong(stride);
  }

  /** The cosine between the normal and the view ray. It turns a rise above the plane into a distance from it. */
  @inline get cosTilt(): v128 {
    return rsqrt(madd(this.slopeX, this.slopeX, madd(this.slopeY, this.slopeY, ONE)));
  }

  /** The normal in camera space, where the view rays run (rayX, rayY) aside for each unit of depth. It is reused. */
  @inline normal(rayX: v128, rayY: v128): Vec3 {
    normal.setNormalized(neg(this.slopeX), neg(this.slopeY), sub(this.planeRiseAt(rayX, rayY), ONE));
    return normal;
  }

  /** How much nearer the camera the surface is at an offset in the map. */
  @inline riseAt(offset: i32): v128 {
    return max(mul(sub(loadAlternate(this.texels, offset), this.invW), this.risePerInvW), splat(MIN_RISE));
  }

  /** The same for the tangent plane, (x, y) texels away. */
  @inline planeRiseAt(x: v128, y: v128): v128 {
    return madd(this.slopeX, x, mul(this.slopeY, y));
  }

  /** A one-sided difference on the flatter side, to avoid crossing an edge. Lowers `confidence` if neither is flat. */
  @inline private slopeAlong(step: i32): v128 {
    const before = this.riseAt(-step);
    const after = this.riseAt(step);
    const curvatureBefore = abs(sub(add(before, before), this.riseAt(-2 * step)));
    const curvatureAfter = abs(sub(add(after, after), this.riseAt(2 * step)));
    this.confidence = min(
      this.confidence,
      saturate(sub(ONE, times(min(curvatureBefore, curvatureAfter), 1 / MAX_CURVATURE))),
    );
    return select(lt(curvatureBefore, curvatureAfter), neg(before), after);
  }
}
