import { type Ray, viewOf } from "./camera.js";
import { crossed, nearest, pointOn, seesBack } from "./hits.js";
import { illuminate } from "./lighting.js";
import { ambientLight, type Beam, beamsFrom } from "./lights.js";
import { type Polygon, weightsAt } from "./polygons.js";
import type { Scene } from "./scene.js";
import { combine, dot, mean, scale, sum, unit, type Vec } from "./vector.js";

/** How far a ray goes before it can meet anything: past the rounding of doubles, in scenes of about unit size. */
const CLEARANCE = 1e-9;

const interpolate = (values: Vec[], weights: Vec): Vec => combine(values.slice(0, 3), weights);
const mirrored = (D: Vec, N: Vec): Vec => combine([D, N], [1, -2 * dot(D, N)]);

/** Snell's law, where `ratio` is the index left over the index entered. Past the critical angle, the mirror ray. */
function refracted(D: Vec, N: Vec, ratio: number): Vec {
  const cosIn = -dot(D, N);
  const sinOutSquared = ratio * ratio * (1 - cosIn * cosIn);
  return sinOutSquared > 1 ? mirrored(D, N) : combine([D, N], [ratio, ratio * cosIn - Math.sqrt(1 - sinOutSquared)]);
}

/** The light that comes back along a ray. */
export class Tracer {
  readonly shadows: boolean;

  constructor(
    private readonly scene: Scene,
    private readonly polygons: Polygon[],
  ) {
    this.shadows = scene.shadows ?? scene.engine === "raytrace";
  }

  fromEye(ray: Ray, polygon: Polygon): Vec {
    const { engine, bounces = 4 } = this.scene;
    const { towardsEye } = viewOf(this.scene);
    return engine === "raytrace"
      ? this.traced(ray, polygon, towardsEye, bounces)
      : this.direct(ray, polygon, towardsEye);
  }

  private traced(ray: Ray, polygon: Polygon, viewer: (point: Vec) => Vec, bounces: number): Vec {
    const { reflectivity = 0, transmission = 0, ior = 1.5 } = polygon.material;
    const own = scale(this.direct(ray, polygon, viewer), 1 - transmission);
    if (bounces === 0) return own;
    const origin = pointOn(ray, polygon);
    const leaving = seesBack(ray, polygon);
    const D = unit(ray.direction);
    const N = scale(unit(interpolate(polygon.normals, weightsAt(polygon, origin))), leaving ? -1 : 1);
    const seen = (share: number, direction: Vec) =>
      share > 0 ? scale(this.follow({ origin, direction }, bounces - 1), share) : [0, 0, 0];
    return sum([own, seen(reflectivity, mirrored(D, N)), seen(transmission, refracted(D, N, leaving ? ior : 1 / ior))]);
  }

  private follow(ray: Ray, bounces: number): Vec {
    const polygon = nearest(ray, this.polygons, CLEARANCE);
    if (!polygon) return this.scene.background ?? [0, 0, 0];
    return this.traced(ray, polygon, () => scale(ray.direction, -1), bounces);
  }

  private direct(ray: Ray, polygon: Polygon, viewer: (point: Vec) => Vec): Vec {
    const { corners, normals, colors, material } = polygon;
    const { lights, shading } = this.scene;
    const facing = seesBack(ray, polygon) ? -1 : 1;
    const lit = (point: Vec, normal: Vec, tint: Vec) => {
      const beams = lights.flatMap((light) => beamsFrom(light, point)).map((beam) => this.shadowed(beam, point));
      return illuminate(
        material,
        { N: scale(unit(normal), facing), V: viewer(point), tint },
        ambientLight(lights),
        beams,
      );
    };

    if (shading === "flat") return lit(mean(corners), polygon.normal, mean(colors));
    const point = pointOn(ray, polygon);
    const weights = weightsAt(polygon, point);
    if (shading === "gouraud") {
      const atCorners = corners.map((corner, k) => lit(corner, normals[k], colors[k]));
      return interpolate(atCorners, weights);
    }
    return lit(point, interpolate(normals, weights), interpolate(colors, weights));
  }

  private shadowed(beam: Beam, origin: Vec): Beam {
    if (!this.shadows) return beam;
    const blockers = crossed({ origin, direction: beam.L }, this.polygons, CLEARANCE, beam.distance);
    const share = blockers.reduce((left, { material }) => left * (material.transmission ?? 0), 1);
    return { ...beam, light: scale(beam.light, share) };
  }
}
