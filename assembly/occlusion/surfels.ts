// Four texels of a depth map, every second one of a row, as surface elements (surfels) with a tangent plane. Lengths
// are in texel widths, with y down and z away from the camera.

import { Floats } from "../math/arrays";
import {
  abs,
  add,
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
import { DepthMap, loadAlternate } from "./depth-map";

/** The confidence is 0 where depth's second difference reaches this on both sides of a texel. */
const MAX_CURVATURE: f32 = 0.04;
const MIN_RISE: f32 = -1e6;

@unmanaged
export class SurfelPacket {
  /** How reliable the tangent plane is, from 0 to 1. */
  confidence: v128;
  /** How far the view ray runs to the right, and down, for each unit of depth. */
  rayX: v128;
  rayY: v128;
  private invW: v128;
  private risePerInvW: v128;
  /** How the tangent plane rises with a step to the right, and down. */
  private slopeX: v128;
  private slopeY: v128;
  private texels: Floats;

  /** The surfels face the camera until `fitPlane`. */
  @inline moveTo(map: DepthMap, column: i32, row: i32): void {
    const view = map.view;
    const spread: f32 = view.orthographic ? 0 : view.pixelSize;
    this.rayX = times(add(f32x4(0.5, 2.5, 4.5, 6.5), splat(f32(column) - 0.5 * f32(view.grid.width))), spread);
    this.rayY = splat((f32(row) + 0.5 - 0.5 * f32(view.grid.height)) * spread);
    this.texels = map.opaque.from(row * map.stride + column);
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

  /** What turns a rise above the tangent plane into a distance from it. */
  @inline get heightPerRise(): v128 {
    const z = this.normalZ;
    return rsqrt(dot3(this.slopeX, this.slopeY, z, this.slopeX, this.slopeY, z));
  }

  /** The cosine between the normal and a unit vector. */
  @inline cosineTo(x: f32, y: f32, z: f32): v128 {
    return mul(dot3(this.slopeX, this.slopeY, this.normalZ, splat(-x), splat(-y), splat(z)), this.heightPerRise);
  }

  /** The normal is along (−slopeX, −slopeY, this). */
  @inline private get normalZ(): v128 {
    return sub(this.planeRiseAt(this.rayX, this.rayY), ONE);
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
