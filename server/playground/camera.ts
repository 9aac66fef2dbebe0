/** Orbits a scene's own camera about what it looks at. */
import type { Scene } from "./sdk.js";

type Camera = NonNullable<Scene["camera"]>;
type Vec3 = [number, number, number];

/** Degrees, from the scene's own camera. */
export interface Orbit {
  azimuth: number;
  elevation: number;
}

export const NO_ORBIT: Orbit = { azimuth: 0, elevation: 0 };

const DEFAULT_ORBIT: Orbit = { azimuth: 30, elevation: 20 };
/** At the pole, a placed camera's `up` no longer says which way round the picture is. */
const MAX_ELEVATION = 89;
const RADIANS = Math.PI / 180;

/** Why this scene cannot be orbited, if it cannot. */
export function whyNoOrbit(scene: Scene): string | undefined {
  if (scene.views) return 'Remove "views" to orbit';
  return scene.camera?.name === undefined ? undefined : 'Remove the camera\'s "name" to orbit';
}

/** Stops at the poles, so that a drag back takes effect at once. */
export function addOrbit(camera: Camera, orbit: Orbit, step: Orbit): Orbit {
  const own = ownElevation(camera);
  const elevation = Math.max(-MAX_ELEVATION, Math.min(MAX_ELEVATION, own + orbit.elevation + step.elevation));
  return { azimuth: (orbit.azimuth + step.azimuth) % 360, elevation: elevation - own };
}

export function orbited(camera: Camera, orbit: Orbit): Camera {
  const elevation = ownElevation(camera) + orbit.elevation;
  if (!camera.position) {
    const azimuth = (camera.azimuth ?? DEFAULT_ORBIT.azimuth) + orbit.azimuth;
    return { ...camera, azimuth: round(azimuth, 1), elevation: round(elevation, 1) };
  }
  const { target, up, front, distance } = axesOf(camera);
  const [around, above] = [orbit.azimuth * RADIANS, elevation * RADIANS];
  const level = mix(front, Math.cos(around), cross(up, front), Math.sin(around));
  const position = mix(target, 1, mix(level, Math.cos(above), up, Math.sin(above)), distance);
  const decimals = Math.max(0, Math.min(100, 4 - Math.floor(Math.log10(distance))));
  return { ...camera, position: position.map((x) => round(x, decimals)) as Vec3 };
}

function ownElevation(camera: Camera): number {
  if (!camera.position) return camera.elevation ?? DEFAULT_ORBIT.elevation;
  const { up, front, offset } = axesOf(camera);
  return Math.atan2(dot(offset, up), dot(offset, front)) / RADIANS;
}

/** `front` is level, and points from the target to the camera. */
function axesOf(camera: Camera) {
  const target = (camera.target ?? [0, 0, 0]) as Vec3;
  const up = normalize((camera.up ?? [0, 1, 0]) as Vec3);
  const offset = mix(camera.position as Vec3, 1, target, -1);
  const distance = Math.hypot(...offset);
  const level = (v: Vec3) => mix(v, 1, up, -dot(v, up));
  const isOverhead = Math.hypot(...level(offset)) < distance * 1e-9;
  const anyWay: Vec3 = Math.abs(up[2]) < 0.9 ? [0, 0, 1] : [0, -1, 0];
  return { target, up, offset, distance, front: normalize(level(isOverhead ? anyWay : offset)) };
}

function mix(a: Vec3, ofA: number, b: Vec3, ofB: number): Vec3 {
  return [a[0] * ofA + b[0] * ofB, a[1] * ofA + b[1] * ofB, a[2] * ofA + b[2] * ofB];
}

function dot(a: Vec3, b: Vec3): number {
  return a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
}

function cross(a: Vec3, b: Vec3): Vec3 {
  return [a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]];
}

function normalize(v: Vec3): Vec3 {
  return mix(v, 1 / Math.hypot(...v), v, 0);
}

function round(value: number, decimals: number): number {
  return Number(value.toFixed(decimals));
}
