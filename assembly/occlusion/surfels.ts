// Four adjacent texels of a depth map, as surface elements (surfels) with a position and a normal. Lengths are in
// texel widths, in camera space with y down and z away from the camera.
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

/** The confidence is 0 where depth's second difference reaches this on both sides of a texel. */
const MAX_CURVATURE: f32 = 0.04;
const MAX_DEPTH_DIFFERENCE: f32 = 1e6;

const normal = changetype<Vec3>(memory.data(offsetof<Vec3>(), 16));

/** The surface at one tap, as seen from each surfel. */
@unmanaged
export class Occluder {
  /** The sine of its angle above the tangent plane. */
  sinElevation: v128;
  /** 1 when it is close, falling to 0 at the tap's range. */
  falloff: v128;
  /** The cosine between the direction to it and the view ray, from −1 to about 1. */
  cosView: v128;
}

@unmanaged
export class SurfelPacket {
  /** How reliable the normal is, from 0 to 1. */
  confidence: v128;
  /** The position relative to the map's centre. */
  private x: v128;
  private y: v128;
  private invTexelWidth: v128;
  /** How much wider a texel gets for each width of depth. */
  private widthPerDepth: v128;
  /** How the tangent plane's depth changes with a step to the right, and down. */
  private slopeX: v128;
  private slopeY: v128;
  private depths: Floats;

  @inline moveTo(map: DepthMap, column: i32, row: i32): void {
    const view = map.view;
    this.depths = map.opaque.from(row * map.stride + column);
    this.x = add(f32x4(0.5, 1.5, 2.5, 3.5), splat(f32(column) - 0.5 * f32(view.grid.width)));
    this.y = splat(f32(row) + 0.5 - 0.5 * f32(view.grid.height));
    this.invTexelWidth = div(ONE, pixelWidthAt(view, this.depths.load4(0)));
    this.widthPerDepth = splat(view.orthographic ? 0 : view.pixelSize);
    this.confidence = ONE;
  }

  @inline faceCamera(): void {
    this.slopeX = ZERO;
    this.slopeY = ZERO;
    normal.set(ZERO, ZERO, neg(ONE));
  }

  @inline reconstructNormal(stride: i32): void {
    const slopeX = this.slopeAlong(1);
    const slopeY = this.slopeAlong(stride);
    this.slopeX = slopeX;
    this.slopeY = slopeY;
    normal.setNormalized(slopeX, slopeY, neg(madd(madd(slopeX, this.x, mul(slopeY, this.y)), this.widthPerDepth, ONE)));
  }

  @inline sampleOccluder(tap: Tap, out: Occluder): void {
    const z = this.depthDifference(intX(tap.offset));
    const growth = mul(z, this.widthPerDepth);
    const x = madd(add(this.x, tap.x), growth, tap.x);
    const y = madd(add(this.y, tap.y), growth, tap.y);
    const distanceSquared = dot3(x, y, z, x, y, z);
    out.falloff = max(ZERO, sub(ONE, mul(distanceSquared, tap.invRangeSquared)));
    const invLength = rsqrt(distanceSquared);
    out.cosView = mul(madd(madd(x, this.x, mul(y, this.y)), this.widthPerDepth, z), invLength);
    out.sinElevation = mul(normal.dot3(x, y, z), invLength);
  }

  @inline cosineTo(x: f32, y: f32, z: f32): v128 {
    return normal.dot3(splat(x), splat(y), splat(z));
  }

  /** How much nearer the camera the surface is at an offset in the map. */
  @inline riseAt(offset: i32): v128 {
    return mul(sub(this.depths.load4(0), this.depths.load4(offset)), this.invTexelWidth);
  }

  /** The same for the tangent plane, (x, y) texels away. */
  @inline planeRiseAt(x: v128, y: v128): v128 {
    return neg(madd(this.slopeX, x, mul(this.slopeY, y)));
  }

  @inline private depthDifference(offset: i32): v128 {
    return min(
      splat(MAX_DEPTH_DIFFERENCE),
      mul(sub(this.depths.load4(offset), this.depths.load4(0)), this.invTexelWidth),
    );
  }

  /** The depth difference with perspective divided out, so that it is linear across a plane. */
  @inline private screenLinearDifference(offset: i32): v128 {
    const depth = this.depthDifference(offset);
    return div(depth, madd(depth, this.widthPerDepth, ONE));
  }

  /** A one-sided difference on the flatter side, to avoid crossing an edge. Lowers `confidence` if neither is flat. */
  @inline private slopeAlong(step: i32): v128 {
    const before = this.screenLinearDifference(-step);
    const after = this.screenLinearDifference(step);
    const curvatureBefore = abs(sub(add(before, before), this.screenLinearDifference(-2 * step)));
    const curvatureAfter = abs(sub(add(after, after), this.screenLinearDifference(2 * step)));
    this.confidence = min(
      this.confidence,
      saturate(sub(ONE, times(min(curvatureBefore, curvatureAfter), 1 / MAX_CURVATURE))),
    );
    return select(lt(curvatureBefore, curvatureAfter), neg(before), after);
  }
}
