// Eye-dome lighting (Boucheny, "Visualisation scientifique de grands volumes de données", 2009), which shades a cloud
// from depth alone: a point is darker the higher its neighbours on the screen rise toward the eye.
//
// The clouds' depth map is drawn whole before the first band, so no band depends on another. A point is lit once, when
// it is first seen, from two rings of taps that widen with its radius. Sparse and dense parts therefore shade alike.

import { DENSE_RADIUS, discRadius, fillDisc, fillTexel } from "../geometry/discs";
import { projectVertices } from "../geometry/project";
import { create } from "../math/arena";
import { Bytes, Floats, lanesOf, Vectors, zeros } from "../math/arrays";
import { intW, intX, intY, intZ, reduceAdd, splatZ, xOf, zOf } from "../math/lanes";
import { exp2 } from "../math/power";
import {
  add,
  and,
  eq,
  floorToInt,
  iadd,
  imax,
  imin,
  imul,
  isplat,
  madd,
  max,
  min,
  mul,
  ONE,
  rsqrt,
  splat,
  sub,
  times,
  ZERO,
} from "../math/simd";
import { Vec3 } from "../math/vec3";
import { SUBPIXELS } from "../scene/grid";
import { Material, materials, Reflection } from "../scene/material";
import { View } from "../scene/view";
import { world } from "../scene/world";
import { Batch, Packet } from "./batch";

/** The map's resolution is halved until its longer side is at most this. */
const MAX_MAP_SIDE = 1024;
/** The rings' radii, in the point's radii. */
const INNER_RING: f32 = 2;
const OUTER_RING: f32 = 4.5;
/** For the rings, a point's radius is at least this fraction of the picture's longer side. */
const MIN_RADIUS: f32 = 1.0 / 700;
/** The directions of four taps. The other four of a ring are opposite them. */
const TAP_X = f32x4(0.92388, 0.38268, -0.38268, -0.92388);
const TAP_Y = f32x4(0.38268, 0.92388, 0.92388, 0.38268);
/** How much less those four taps weigh, and their opposites more, so that the light comes from the upper left. */
const TAP_SKEW = f32x4(0.75, 0.8, 0.4, -0.25);
/** In stops: how much darker a point is when all its taps rise straight up. */
const STOPS: f32 = 2.3;
/** The gain of a point with nothing above it. It keeps a typical slope near the point's own colour. */
const GAIN: f32 = 1.45;
/** Points with normals are already lit, and get this share of the effect. */
const LIT_SHARE: f32 = 0.4;
/** How much darker the rim of a point is when nothing is round it. It outlines a cloud, and rounds a lone point. */
const RIM_DARKENING: f32 = 0.7;
/** The share of its light that white loses, and the light that black gains, less so much for each unit of its own. */
const WHITE_DIMMING: f32 = 0.37;
const BLACK_LIFT: f32 = 0.022;
const LIFT_FADE: f32 = 0.5;

@unmanaged
export class EyeDome {
  view: View;
  projected: Vectors;
  /** The invW of the nearest point, or zero. A texel is 2 ^ `shift` pixels wide. */
  depths: Floats;
  shift: i32;
  width: i32;
  height: i32;
  stride: i32;
  /** For each point, what its light is multiplied by; zero until it is first seen. */
  gains: Floats;
  /** For each point, how many of the inner ring's eight taps see nothing. */
  emptyTaps: Bytes;

  /** Scales I by each point's gain. */
  shade(batch: Batch): void {
    const material = batch.material;
    for (let packet = batch.first; packet !== batch.end; packet = packet.next) {
      const points = packet.triangleLanes;
      const gains = packet.attenuationLanes;
      for (let lane = 0; lane < 4; lane++) {
        const point = points[lane];
        if (this.gains[point] === 0) this.light(point, material);
        gains[lane] = this.gains[point];
        if (this.emptyTaps[point] > 0) gains[lane] *= this.rimGain(packet, lane, material);
      }
      if (material.reflection === Reflection.Unlit) makeRoomForShading(packet.I);
      packet.I.setScaled(packet.I.x, packet.I.y, packet.I.z, packet.attenuation);
    }
  }

  private light(point: i32, material: Material): void {
    const view = this.view;
    const centre = this.projected[world.vertex(point, 0)];
    this.gains[point] = 1;
    if (intW(centre) !== 0) return;
    const radius = discRadius(view, point, centre, material.pixelRadius);
    const unit = Mathf.max(radius, MIN_RADIUS * f32(view.grid.longerSide));
    const invWPerPixel: f32 = view.pixelSize * (view.orthographic ? 1 : zOf(centre));
    let sum = ZERO;
    for (let ring = 0; ring < 2; ring++) {
      const reach = unit * (ring === 0 ? INNER_RING : OUTER_RING);
      const below = this.tap(centre, reach);
      const above = this.tap(centre, -reach);
      const slopePerInvW: f32 = 1 / (invWPerPixel * reach);
      sum = madd(sinElevation(below, centre, slopePerInvW), sub(ONE, TAP_SKEW), sum);
      sum = madd(sinElevation(above, centre, slopePerInvW), add(ONE, TAP_SKEW), sum);
      if (ring === 0) this.emptyTaps[point] = u8(reduceAdd(add(and(eq(below, ZERO), ONE), and(eq(above, ZERO), ONE))));
    }
    const gain = GAIN * xOf(exp2(splat((-STOPS / 16) * reduceAdd(sum))));
    this.gains[point] = material.reflection === Reflection.Unlit ? gain : 1 + LIT_SHARE * (gain - 1);
  }

  /** The map at four places, `reach` pixels from a screen vertex. */
  @inline private tap(centre: v128, reach: f32): v128 {
    const texelsPerPixel: f32 = 1 / f32(1 << this.shift);
    const x = times(madd(TAP_X, splat(reach), splat(f32(intX(centre)) / SUBPIXELS)), texelsPerPixel);
    const y = times(madd(TAP_Y, splat(reach), splat(f32(intY(centre)) / SUBPIXELS)), texelsPerPixel);
    const column = imin(imax(floorToInt(x), ZERO), isplat(this.width - 1));
    const row = imin(imax(floorToInt(y), ZERO), isplat(this.height - 1));
    const at = iadd(imul(row, isplat(this.stride)), column);
    const depths = this.depths;
    return f32x4(depths[intX(at)], depths[intY(at)], depths[intZ(at)], depths[intW(at)]);
  }

  private rimGain(packet: Packet, lane: i32, material: Material): f32 {
    const point = packet.triangleLanes[lane];
    const centre = this.projected[world.vertex(point, 0)];
    const radius = discRadius(this.view, point, centre, material.pixelRadius);
    // The brightest spot is toward the light.
    const dx =
      (lanesOf<Packet, f32>(packet, offsetof<Packet>("x"))[lane] - f32(intX(centre)) / SUBPIXELS) / radius + 0.2;
    const dy =
      (lanesOf<Packet, f32>(packet, offsetof<Packet>("y"))[lane] - f32(intY(centre)) / SUBPIXELS) / radius + 0.3;
    const openness = Mathf.min(f32(this.emptyTaps[point]) / 4, 1);
    return 1 - RIM_DARKENING * openness * Mathf.min(0.6 * (dx * dx + dy * dy), 1);
  }
}

/** No tone curve follows, so white would clip, and black would show no shape. @inline */
function makeRoomForShading(I: Vec3): void {
  const brightest = min(I.maxComponent, ONE);
  const lift = max(ZERO, sub(splat(BLACK_LIFT), times(brightest, LIFT_FADE)));
  const dimming = sub(ONE, times(mul(brightest, brightest), WHITE_DIMMING));
  I.setScaled(add(I.x, lift), add(I.y, lift), add(I.z, lift), dimming);
}

/** Zero for a tap that is behind the point. @inline */
function sinElevation(invW: v128, centre: v128, slopePerInvW: f32): v128 {
  const slope = max(ZERO, times(sub(invW, splatZ(centre)), slopePerInvW));
  return mul(slope, rsqrt(madd(slope, slope, ONE)));
}

export function createEyeDome(view: View): EyeDome {
  const dome = create<EyeDome>();
  dome.view = view;
  dome.projected = projectVertices(view);
  while (view.grid.longerSide >> dome.shift > MAX_MAP_SIDE) dome.shift++;
  dome.width = ((view.grid.width - 1) >> dome.shift) + 1;
  dome.height = ((view.grid.height - 1) >> dome.shift) + 1;
  // Discs are filled four texels at a time.
  dome.stride = dome.width + 3;
  dome.depths = zeros<f32>(dome.stride * dome.height);
  dome.gains = zeros<f32>(world.triangleCount);
  dome.emptyTaps = zeros<u8>(world.triangleCount);
  for (let i = 0; i < world.parts.length; i++) {
    const part = world.parts[i];
    if (materials[part.material].hasEyeDome) drawDepths(dome, part.firstTriangle, part.endTriangle);
  }
  return dome;
}

function drawDepths(dome: EyeDome, first: i32, end: i32): void {
  const shift = dome.shift;
  for (let point = first; point < end; point++) {
    const centre = dome.projected[world.vertex(point, 0)];
    if (intW(centre) !== 0) continue;
    const radius = i32(discRadius(dome.view, point, centre, 0) * SUBPIXELS) >> shift;
    const x = intX(centre) >> shift;
    const y = intY(centre) >> shift;
    if (radius < i32(DENSE_RADIUS * SUBPIXELS))
      fillTexel(x, y, splatZ(centre), dome.depths, dome.width, dome.height, dome.stride);
    else fillDisc(x, y, radius, splatZ(centre), dome.depths, dome.width, dome.height, dome.stride);
  }
}
