// A level floor that only catches shadow. Where a camera ray meets it, the path measures the light that falls toward
// that point and the part of it that the model blocks. No other ray sees the floor, and emitters do not light it.
//
// The sky is the same all over the floor, so it is sampled once, into a table of directions. These lie in Morton order,
// so that evenly spaced numbers pick directions that are evenly spread over the sky's light.
import { Ray } from "../bvh/ray";
import { traverse } from "../bvh/traverse";
import { environmentRadiance, sampledEnvironmentLight, sampleEnvironment } from "../environment/radiance-map";
import { fade } from "../film/ground-shadow";
import { LIGHT_SAMPLE_BYTES, LightSample } from "../lights/light-sample";
import { estimatePunctualLight, samplePunctualLights } from "../lights/punctual";
import { create } from "../math/arena";
import { Floats, Vectors, values, zeros } from "../math/arrays";
import { Distribution } from "../math/distribution";
import { withW, wOf, xOf, yOf, zOf } from "../math/lanes";
import { luminance } from "../math/luminance";
import {
  add,
  and,
  div,
  gt,
  LANE_INDICES,
  lt,
  madd,
  mix,
  mul,
  ONE,
  saturate,
  splat,
  sub,
  times,
  ZERO,
} from "../math/simd";
import { Vec3 } from "../math/vec3";
import { Grid } from "../scene/grid";
import { ambientLight, lights } from "../scene/light";
import { AlphaMode, Material, materials } from "../scene/material";
import { View } from "../scene/view";
import { world } from "../scene/world";
import { opacityOnRay } from "../shade/opacity";
import { square } from "../shade/pbr/brdf";
import { cosinePdf, FRAME_BYTES, Frame, powerHeuristic, sampleCosine } from "../shade/pbr/directions";
import { Path, Quad } from "./path";
import { mortonCode, SobolPoint } from "./sobol";

const UP = f32x4(0, 1, 0, 0);
/** Rays start this far under the floor, so that a face that lies on it blocks them. */
const CLEARANCE: f32 = 1e-5;
/** Half are drawn by the cosine, and half by the environment's luminance. */
const DIRECTIONS = 8192;
/** They are ordered by their cell in a grid with this side, seen from above. */
const GRID_SIDE = 64;
const GOLDEN_RATIO: f32 = 0.618034;
/** As a fraction of the way from the border to the middle. */
const WIDE_FADE: f32 = 0.45;
/** The floor gets no caustics, so each surface of clear glass counts as turning this much of the light aside. */
const GLASS_OPACITY: f32 = 0.2;

@unmanaged
class Shadow {
  transmittance: f32;

  @inline anyHit(ray: Ray, triangle: i32, t: f32, _isBackFace: bool): bool {
    if (t >= ray.tMax) return false;
    const material = materials[world.materialOf(triangle)];
    let opacity: f32 = 1 - material.transmission * (1 - GLASS_OPACITY);
    if (material.alphaMode !== AlphaMode.Opaque) opacity *= opacityOnRay(material, triangle, ray.O, ray.D);
    this.transmittance *= 1 - opacity;
    return this.transmittance === 0;
  }
}

const shadow = changetype<Shadow>(memory.data(offsetof<Shadow>(), 16));
/** All zeros, which the lights take for a surface of Phong's equation. */
const matte = changetype<Material>(memory.data(offsetof<Material>(), 16));
const frame = changetype<Frame>(memory.data(FRAME_BYTES, 16));
const light = changetype<LightSample>(memory.data(LIGHT_SAMPLE_BYTES, 16));
const u = changetype<SobolPoint>(memory.data(offsetof<SobolPoint>(), 16));
const ray = changetype<Ray>(memory.data(offsetof<Ray>(), 16));
const P = changetype<Vec3>(memory.data(offsetof<Vec3>(), 16));
const D = changetype<Vec3>(memory.data(offsetof<Vec3>(), 16));
const radiance = changetype<Vec3>(memory.data(offsetof<Vec3>(), 16));
const lanes = changetype<Floats>(memory.data(16, 16));
const distances = changetype<Floats>(memory.data(16, 16));

@unmanaged
export class Floor {
  height: f32;
  directions: Vectors;
  byLight: Distribution;
  /** The luminance of a white floor under the sky alone. */
  skyLight: f32;

  /** 1 for the camera's rays that come down on it, even before the near plane, or else 0. */
  @inline coverage(view: View, D: Vec3): v128 {
    return view.orthographic || yOf(view.eye) > this.height ? and(ONE, lt(D.y, splat(-1e-6))) : ZERO;
  }

  /** For camera rays that missed the model and come down on the floor. */
  catchShadow(quad: Quad): void {
    P.gather(quad.a.O, quad.b.O, quad.c.O, quad.d.O);
    D.gather(quad.a.D, quad.b.D, quad.c.D, quad.d.D);
    P.setAlong(P, D, div(sub(splat(this.height), P.y), D.y));
    P.y = splat(this.height - CLEARANCE);
    u.draw(quad, 1);
    lanes.store4(0, u.x);
    for (let lane = 0; lane < quad.count; lane++) {
      const L = this.directions[this.byLight.find(lanes[lane])];
      measure(quad.at(lane), P.lane(lane), L, f32.MAX_VALUE, this.skyLight);
    }
    if (lights.length === 0) return;
    D.splat(UP);
    estimatePunctualLight(P);
    samplePunctualLights(D, matte, u.y, light);
    lanes.store4(0, cosinePdf(light.L.y));
    distances.store4(0, light.distance);
    for (let lane = 0; lane < quad.count; lane++) {
      const amount = lanes[lane] * luminance(light.weight.lane(lane));
      measure(quad.at(lane), P.lane(lane), light.L.lane(lane), distances[lane], amount);
    }
  }
}

function measure(path: Path, O: v128, L: v128, distance: f32, amount: f32): void {
  if (!(amount > 0)) return;
  ray.set(O, L, distance);
  shadow.transmittance = 1;
  traverse<Shadow>(ray, shadow, false);
  path.extras = add(path.extras, f32x4(amount * (1 - shadow.transmittance), amount, 0, 0));
}

/**
 * Fades the shadow at four pixels, so that the picture's border does not cut it. A faint shadow reaches far, and gets a
 * wide, rounded fade. A dark one is where the model stands, and is kept almost to the border.
 */
export function fadeShadow(shadow: v128, x: v128, y: v128, grid: Grid): v128 {
  const across = square(madd(x, splat(f32(2) / f32(grid.width)), splat(-1)));
  const down = square(madd(y, splat(f32(2) / f32(grid.height)), splat(-1)));
  const radius = f32x4.sqrt(f32x4.sqrt(add(square(across), square(down))));
  const narrow = mul(fade(x, grid.width), fade(y, grid.height));
  const wide = smoothstep(times(sub(ONE, radius), 1 / WIDE_FADE));
  return mul(mul(shadow, narrow), mix(wide, ONE, square(smoothstep(shadow))));
}

/** @inline */
function smoothstep(x: v128): v128 {
  const t = saturate(x);
  return mul(square(t), sub(splat(3), add(t, t)));
}

export function createFloor(height: f32): Floor {
  const floor = create<Floor>();
  floor.height = height;
  floor.directions = inMortonOrder(sampleSky());
  floor.byLight = create<Distribution>();
  floor.byLight.allocate(DIRECTIONS);
  for (let i = 0; i < DIRECTIONS; i++) floor.byLight.setWeight(i, wOf(floor.directions[i]));
  floor.skyLight = f32(floor.byLight.normalize() / f64(DIRECTIONS / 2));
  return floor;
}

/** Directions from a Fibonacci lattice, each with its light in the fourth lane. */
function sampleSky(): Vectors {
  const samples = zeros<v128>(DIRECTIONS);
  const hasEnvironment = sampledEnvironmentLight() > 0;
  D.splat(UP);
  frame.setAbout(D);
  radiance.splat(ZERO);
  for (let first = 0; first < DIRECTIONS / 2; first += 4) {
    const index = add(splat(f32(first) + 0.5), LANE_INDICES);
    const u1 = times(index, f32(2) / f32(DIRECTIONS));
    const turns = times(index, GOLDEN_RATIO);
    const u2 = sub(turns, f32x4.floor(turns));
    sampleCosine(frame, u1, u2, D);
    const weight = hasEnvironment ? powerHeuristic(cosinePdf(D.y), environmentRadiance(D, radiance)) : ZERO;
    keep(samples.from(2 * first), weight, luminance(ambientLight));
    if (!hasEnvironment) continue;
    const pdf = sampleEnvironment(u1, u2, D, radiance);
    const cosine = cosinePdf(D.y);
    keep(samples.from(2 * first + 4), and(gt(pdf, ZERO), mul(div(cosine, pdf), powerHeuristic(pdf, cosine))), 0);
  }
  return samples;
}

/** Stores D, with the luminance of `radiance`. */
function keep(samples: Vectors, weight: v128, ambient: f32): void {
  lanes.store4(0, weight);
  for (let lane = 0; lane < 4; lane++)
    samples[lane] = withW(D.lane(lane), max<f32>(0, lanes[lane] * luminance(radiance.lane(lane)) + ambient));
}

/** A counting sort. */
function inMortonOrder(samples: Vectors): Vectors {
  const starts = zeros<i32>(GRID_SIDE * GRID_SIDE + 1);
  for (let i = 0; i < DIRECTIONS; i++) starts[cellOf(samples[i]) + 1]++;
  for (let cell = 1; cell < GRID_SIDE * GRID_SIDE; cell++) starts[cell] += starts[cell - 1];
  const sorted = values<v128>(DIRECTIONS);
  for (let i = 0; i < DIRECTIONS; i++) {
    const cell = cellOf(samples[i]);
    sorted[starts[cell]] = samples[i];
    starts[cell]++;
  }
  return sorted;
}

function cellOf(direction: v128): i32 {
  const scale: f32 = 0.499 * f32(GRID_SIDE);
  return mortonCode(i32((xOf(direction) + 1) * scale), i32((zOf(direction) + 1) * scale));
}
