import type { Light } from "./scene.js";
import { add, combine, dot, length, radians, scale, subtract, sum, unit, type Vec } from "./vector.js";

/** Light that arrives at a point from the direction `L`, out of a source `distance` away. */
export interface Beam {
  L: Vec;
  distance: number;
  light: Vec;
}

type Kind<Type> = Extract<Light, { type: Type }>;

const intensity = (light: Light): Vec => scale(light.color ?? [1, 1, 1], light.intensity ?? 1);

function pointBeam(light: Kind<"point" | "spot" | "area">, source: Vec, point: Vec, share = 1): Beam {
  const [c, l, q] = light.attenuation ?? [1, 0, 0];
  const toLight = subtract(source, point);
  const r = length(toLight);
  return { L: unit(toLight), distance: r, light: scale(intensity(light), share / (c + l * r + q * r * r)) };
}

/** Smoothstep over the outer `penumbra` share of the angle. */
function coneShare({ position, direction, angle = 30, penumbra = 0 }: Kind<"spot">, point: Vec): number {
  const off = Math.acos(Math.min(dot(unit(direction), unit(subtract(point, position))), 1));
  if (off >= radians(angle)) return 0;
  const t = Math.min((1 - off / radians(angle)) / penumbra, 1);
  return t * t * (3 - 2 * t);
}

/** The centres of a regular grid's cells. */
function areaPoints({ position, u, v, samples = 16 }: Kind<"area">): Vec[] {
  const side = Math.sqrt(samples);
  if (!Number.isInteger(side)) throw new Error("The reference needs a square number of area light samples.");
  return Array.from({ length: samples }, (_, i) => {
    const cell = [i % side, Math.floor(i / side)].map((step) => (step + 0.5) / side - 0.5);
    return add(position, combine([u, v], cell));
  });
}

export function beamsFrom(light: Light, point: Vec): Beam[] {
  switch (light.type) {
    case "ambient":
      return [];
    case "directional":
      return [{ L: unit(scale(light.direction, -1)), distance: Infinity, light: intensity(light) }];
    case "point":
      return [pointBeam(light, light.position, point)];
    case "spot":
      return [pointBeam(light, light.position, point, coneShare(light, point))];
    case "area":
      return areaPoints(light).map((source, _, all) => pointBeam(light, source, point, 1 / all.length));
  }
}

export const ambientLight = (lights: Light[]): Vec =>
  sum(lights.filter(({ type }) => type === "ambient").map(intensity));
