// The environment's shadows, in the ray tracer.
//
// Rays are cast from probes: the points that the camera sees on a lattice over the picture. Neighbouring probes take
// different sets of directions (Keller and Heidrich, "Interleaved Sampling", 2001), and a fragment sums those about it
// that lie on its own surface. Its window is three probes wide, so it holds each set once, and leaves no pattern.
//
//   sets   0 1 2 0 1 2      weights along a row, for a fragment at ×
//          3 4 5 3 4 5
//          6 7 8 6 7 8      1 − t     1  ×    1       t
//          0 1 2 0 1 2        ●───────●──┴────●───────●
//                                     ├t─┤
//
// A probe depends on nothing but its place, so it is made when first needed, and bands may be drawn in any order.
// A point with too few probes about it, or that is seen in a mirror, casts rays of its own.
import { intersect, NO_HIT } from "../bvh/intersect";
import { Ray } from "../bvh/ray";
import { chooseDirections, Directions, SET_COUNT } from "../environment/directions";
import { create } from "../math/arena";
import { Floats, Records, records } from "../math/arrays";
import { laneOf, reduceAdd, splatW, splatX, splatY, splatZ, xOf } from "../math/lanes";
import { maxInt, minInt } from "../math/scalar";
import { abs, and, div, gt, mul, ONE, saturate, splat, sub, times, ZERO } from "../math/simd";
import { Vec3 } from "../math/vec3";
import { ambientLight } from "../scene/light";
import { Material, materials, Reflection } from "../scene/material";
import { Parameter, Slot } from "../scene/pbr";
import { View } from "../scene/view";
import { world } from "../scene/world";
import { Batch, createBatch, Packet } from "./batch";
import { Gathered, gather } from "./environment-rays";
import { tracedShare } from "./indirect-light";
import { pixelWidthAt } from "./occlusion";
import { interpolateNormals, intersectTriangles } from "./surface";

/** Probes are a pixel apart, and one more for each time the picture's longer side holds this many. */
const PIXELS_PER_SPACING = 700;
const MAX_SPACING = 4;
/** The cache covers this many probes each way, which is more than a tile, and wraps round. */
const CACHE_SIDE = 64;
/** A probe counts for nothing this many spacings off the fragment's plane, or with its normal past this cosine. */
const PLANE_TOLERANCE: f32 = 1.5;
const MIN_COSINE: f32 = 0.6;
/** Where the probes' weights come to less than this, a fragment's own rays make up the rest. A whole window is 9. */
const MIN_WEIGHT: f32 = 1.5;
/** What all the samples of a pixel cast together, where they use no probes. */
const RAYS_PER_PIXEL: f32 = 64;
const MIN_SHARP_IMPORTANCE: f32 = 0.15;
const MAX_SHARP_ROUGHNESS: f32 = 0.1;

@unmanaged
class Probe extends Gathered {
  P: v128;
  /** Zero where the camera sees nothing. */
  N: v128;
  /** Its place on the lattice, plus one, so that zero is an empty entry. */
  key: i64;
  padding: i64;
}

const cameraRay = changetype<Ray>(memory.data(offsetof<Ray>(), 16));
const sum = changetype<Gathered>(memory.data(offsetof<Gathered>(), 16));
const own = changetype<Gathered>(memory.data(offsetof<Gathered>(), 16));
const probePoints = changetype<Vec3>(memory.data(offsetof<Vec3>(), 16));
const probeNormals = changetype<Vec3>(memory.data(offsetof<Vec3>(), 16));
const spacings = changetype<Floats>(memory.data(16, 16));

@unmanaged
export class EnvironmentShadow {
  view: View;
  directions: Records<Directions>;
  probes: Records<Probe>;
  /** In pixels. */
  spacing: f32;
  /** Holds a probe while its point is found. */
  batch: Batch;

  /**
   * Sets `visibility` and `bounced`, from P and N. Rays have now measured what `ao` only estimates, so it is reset to 1,
   * once it has dimmed the light that they do not follow: the bounced and the ambient.
   */
  cast(batch: Batch, isPrimary: bool): void {
    for (let packet = batch.first; packet !== batch.end; packet = packet.next) {
      packet.visibility.splat(ONE);
      packet.bounced.splat(ZERO);
    }
    if (batch.material.isLineOrPoint) return;
    // Behind other surfaces, glass has little diffuse light to shadow, and its rays would cross every pane about it.
    const isDeepGlass = !isPrimary && batch.material.transmission > 0.5;
    if (takesShadows(batch.material) && !isDeepGlass) this.gatherBatch(batch, isPrimary);
    for (let packet = batch.first; packet !== batch.end; packet = packet.next) {
      const bounced = packet.bounced;
      const lost = sub(packet.ao, ONE);
      bounced.setScaled(bounced.x, bounced.y, bounced.z, packet.ao);
      bounced.add(mul(splatX(ambientLight), lost), mul(splatY(ambientLight), lost), mul(splatZ(ambientLight), lost));
      packet.ao = ONE;
    }
  }

  private gatherBatch(batch: Batch, isPrimary: bool): void {
    const raysPerSample = RAYS_PER_PIXEL / f32(this.view.grid.samplesPerPixel);
    for (let point = 0; point < batch.count; point++) {
      const packet = batch.packetOf(point);
      const lane = point & 3;
      if (isPrimary) {
        if (lane === 0) spacings.store4(0, times(pixelWidthAt(this.view, this.view.depthOf(packet.P)), this.spacing));
        this.gatherSeen(packet, lane, raysPerSample);
      } else if (isSeenSharply(laneOf(packet.importance, lane), laneOf(packet.minRoughness, lane))) {
        this.gatherWholeSets(packet, lane);
      } else {
        this.gatherAt(packet, lane, laneOf(packet.importance, lane) * raysPerSample, laneOf(packet.stratum, lane), sum);
      }
      packet.visibility.setLane(lane, sub(ONE, ratio(sum.blocked, sum.total)));
      packet.bounced.setLane(lane, ratio(sum.bounced, splatW(sum.total)));
    }
  }

  /** Sets `sum`. A pixel's paths take at least four sets between them. */
  private gatherWholeSets(packet: Packet, lane: i32): void {
    const first = i32(laneOf(packet.stratum, lane) * f32(SET_COUNT));
    sum.clear();
    for (let i = 0; i < maxInt(1, 4 / this.view.grid.samplesPerPixel); i++) {
      gather(this.directions, (first + 2 * i) % SET_COUNT, packet, lane, Infinity, 0, own);
      sum.add(own, ONE);
    }
  }

  private gatherAt(packet: Packet, lane: i32, rays: f32, u: f32, out: Gathered): void {
    const set = minInt(i32(u * f32(SET_COUNT)), SET_COUNT - 1);
    gather(this.directions, set, packet, lane, Mathf.max(1, rays), u, out);
  }

  /** Sets `sum` for a fragment that the camera sees. */
  private gatherSeen(packet: Packet, lane: i32, rays: f32): void {
    const x = laneOf(packet.x, lane);
    const y = laneOf(packet.y, lane);
    const tolerance = PLANE_TOLERANCE * Mathf.abs(spacings[lane]);
    const weight = this.sumProbes(x, y, packet.P.lane(lane), packet.N.lane(lane), tolerance);
    if (weight >= MIN_WEIGHT) return;
    this.gatherAt(packet, lane, 0.25 * rays, dither(4 * x, 4 * y), own);
    sum.add(own, splat(MIN_WEIGHT - weight));
  }

  /** Sets `sum` from the window about (x, y), and returns its weight. */
  @inline private sumProbes(x: f32, y: f32, P: v128, N: v128, tolerance: f32): f32 {
    // Probe (2, 2) is at the middle of the first spacing, so that no index is negative.
    const across = x / this.spacing + 0.5;
    const down = y / this.spacing + 0.5;
    const left = i32(across);
    const top = i32(down);
    const columnWeights = f32x4(1 - (across - f32(left)), 1, 1, across - f32(left));
    const perTolerance = splat(1 / tolerance);
    let weight: f32 = 0;
    sum.clear();
    for (let row = 0; row < 4; row++) {
      const a = this.probeAt(left, top + row);
      const b = this.probeAt(left + 1, top + row);
      const c = this.probeAt(left + 2, top + row);
      const d = this.probeAt(left + 3, top + row);
      probePoints.gather(sub(a.P, P), sub(b.P, P), sub(c.P, P), sub(d.P, P));
      probeNormals.gather(a.N, b.N, c.N, d.N);
      const onPlane = saturate(times(sub(ONE, mul(abs(probePoints.dotVector(N)), perTolerance)), 2));
      const facing = saturate(times(sub(probeNormals.dotVector(N), splat(MIN_COSINE)), 2 / (1 - MIN_COSINE)));
      const rowWeight: f32 = row === 0 ? 1 - (down - f32(top)) : row === 3 ? down - f32(top) : 1;
      const weights = mul(mul(onPlane, facing), times(columnWeights, rowWeight));
      sum.add(a, splatX(weights));
      sum.add(b, splatY(weights));
      sum.add(c, splatZ(weights));
      sum.add(d, splatW(weights));
      weight += reduceAdd(weights);
    }
    return weight;
  }

  @inline private probeAt(column: i32, row: i32): Probe {
    const probe = this.probes[(row & (CACHE_SIDE - 1)) * CACHE_SIDE + (column & (CACHE_SIDE - 1))];
    const key = ((i64(row) << 32) | i64(column)) + 1;
    if (probe.key !== key) {
      probe.key = key;
      this.fill(probe, column, row);
    }
    return probe;
  }

  private fill(probe: Probe, column: i32, row: i32): void {
    const packet = this.batch.first;
    const x = (f32(column) - 1.5) * this.spacing;
    const y = (f32(row) - 1.5) * this.spacing;
    this.view.generateRays(splat(x), splat(y), packet.O, packet.D);
    cameraRay.set(packet.O.lane(0), packet.D.lane(0), f32(this.view.depthRange));
    const triangle = intersect(cameraRay, false);
    probe.clear();
    probe.P = ZERO;
    probe.N = ZERO;
    if (triangle === NO_HIT || !takesShadows(materials[world.materialOf(triangle)])) return;
    this.batch.begin(materials[world.materialOf(triangle)], 1);
    packet.triangles = i32x4.splat(triangle);
    intersectTriangles(this.batch);
    interpolateNormals(this.batch);
    probe.P = packet.P.lane(0);
    probe.N = packet.N.lane(0);
    const set = 3 * (row % 3) + (column % 3);
    gather(this.directions, set, packet, 0, Infinity, 0, probe);
  }
}

/**
 * Whether a path shows its hit clearly, as in a mirror or through glass. Every pixel then traces the same directions,
 * since their faint steps show less than a pattern of noise would.
 * @inline
 */
export function isSeenSharply(importance: f32, roughness: f32): bool {
  return importance > MIN_SHARP_IMPORTANCE && roughness < MAX_SHARP_ROUGHNESS;
}

/** Zero where there is nothing to divide by. @inline */
function ratio(a: v128, b: v128): v128 {
  return and(gt(b, ZERO), div(a, b));
}

/** Jimenez's interleaved gradient noise: in [0, 1), and evenly spread over any few neighbouring positions. */
export function dither(x: f32, y: f32): f32 {
  const ramp = 0.06711056 * f64(x) + 0.00583715 * f64(y);
  const noise = 52.9829189 * (ramp - Math.floor(ramp));
  return f32(noise - Math.floor(noise)) * 0.9999999;
}

/** Clear glass and polished metal have no diffuse light to shadow. Their reflections are traced. */
function takesShadows(material: Material): bool {
  if (material.isLineOrPoint || material.reflection === Reflection.Unlit) return false;
  if (material.reflection !== Reflection.Pbr) return material.transmission < 1;
  if (!isWhollyTraced(material)) return true;
  if (material.transmission === 1 && !material.has(Slot.Transmission)) return false;
  return (
    material.pbr.scalar(Parameter.Metallic) < 1 || material.has(Slot.MetallicRoughness) || material.has(Slot.Metallic)
  );
}

function isWhollyTraced(material: Material): bool {
  const pbr = material.pbr;
  return xOf(tracedShare(splat(pbr.scalar(Parameter.Roughness)), splat(pbr.scalar(Parameter.Metallic)))) === 1;
}

export function createEnvironmentShadow(view: View): EnvironmentShadow {
  const shadow = create<EnvironmentShadow>();
  shadow.view = view;
  shadow.directions = chooseDirections();
  shadow.probes = records<Probe>(CACHE_SIDE * CACHE_SIDE);
  shadow.spacing = f32(minInt(1 + maxInt(view.grid.width, view.grid.height) / PIXELS_PER_SPACING, MAX_SPACING));
  shadow.batch = createBatch();
  return shadow;
}
