import { sinCos } from "./matrix.js";
import type { Vec3 } from "./model.js";
import type { Camera } from "./schema.js";
import { add, cross, length, normalize, subtract, times } from "./vector.js";

/** A camera's unit axes. It looks along −`back`. */
export interface Axes {
  right: Vec3;
  up: Vec3;
  back: Vec3;
}

export function axesOf(camera: Camera): Axes {
  if (!camera.position) return orbitAxes(camera.azimuth, camera.elevation);
  const back = normalize(subtract(camera.position, camera.target));
  // Looking along `up` leaves the roll undefined. The fallbacks give the roll of a framed camera at that pole.
  const choices: Vec3[] = [normalize(camera.up), [0, 1, 0], [0, 0, -Math.sign(back[1])]];
  const right = normalize(choices.map((up) => cross(up, back)).find((side) => length(side) > 1e-9) as Vec3);
  return { right, up: cross(back, right), back };
}

export function orbitAxes(azimuth: number, elevation: number): Axes {
  const [sinAzimuth, cosAzimuth] = sinCos(azimuth);
  const [sinElevation, cosElevation] = sinCos(elevation);
  const back: Vec3 = [sinAzimuth * cosElevation, sinElevation, cosAzimuth * cosElevation];
  const right: Vec3 = [cosAzimuth, 0, -sinAzimuth];
  return { right, up: cross(back, right), back };
}

/** Transforms a vector from the camera's axes to the world's. */
export function toWorld({ right, up, back }: Axes, [x, y, z]: Readonly<Vec3>): Vec3 {
  return add(add(times(right, x), times(up, y)), times(back, z));
}
