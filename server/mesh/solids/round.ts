import { sinCos } from "../../scene/matrix.js";
import type { Primitive } from "./polygons.js";
import { addCap, addWall, type ProfilePoint } from "./revolve.js";

interface Round {
  radius: number;
  segments: number;
}

/** Which faces are made. Each is, unless it is false. */
interface Faces {
  side?: boolean;
  top?: boolean;
  bottom?: boolean;
}

/**
 * Where a cone's rings lie, as fractions of its radius. The apex has no one normal, so triangles that ran all the way
 * down from it would show as streaks. Rings that close in on it keep that error to the very tip.
 */
const CONE_RINGS = [1, 0.7, 0.48, 0.32, 0.2, 0.12, 0.06, 0.025, 0];

const sphereBands = (segments: number): number => Math.ceil(segments / 2);
/** A multiple of four, so that the torus reaches its full width and height. */
const tubeBands = (segments: number): number => 4 * Math.ceil(segments / 8);

export const sphere: Primitive<Round> = {
  triangleCount: ({ segments }) => 2 * segments * (sphereBands(segments) - 1),
  build: (polygons, { radius, segments }) => addWall(polygons, arc(0, radius, 180, sphereBands(segments)), segments),
};

export const torus: Primitive<Round & { tube: number }> = {
  triangleCount: ({ segments }) => 2 * segments * tubeBands(segments),
  build(polygons, { radius, tube, segments }) {
    addWall(polygons, arc(radius, tube, 360, tubeBands(segments)), segments);
  },
};

/** `height` is that of the straight part. */
export const capsule: Primitive<Round & { height: number }> = {
  triangleCount: ({ segments }) => 4 * segments * Math.ceil(segments / 4),
  build(polygons, { radius, height, segments }) {
    const bands = Math.ceil(segments / 4);
    const whole = arc(0, radius, 180, 2 * bands);
    const moved = (by: number) => (point: ProfilePoint) => ({ ...point, y: point.y + by });
    const profile = [
      ...whole.slice(0, bands + 1).map(moved(-height / 2)),
      ...whole.slice(bands).map(moved(height / 2)),
    ];
    addWall(polygons, profile, segments);
  },
};

export const cylinder: Primitive<Round & Faces & { height: number }> = {
  triangleCount: ({ segments, side = true, top = true, bottom = true }) =>
    (side ? 2 * segments : 0) + (Number(top) + Number(bottom)) * (segments - 2),
  build(polygons, { radius, height, segments, side = true, top = true, bottom = true }) {
    const profile = [-height / 2, height / 2].map(
      (y): ProfilePoint => ({ radius, y, normal: [1, 0], v: y > 0 ? 0 : 1 }),
    );
    if (side) addWall(polygons, profile, segments);
    if (bottom) addCap(polygons, radius, -height / 2, segments);
    if (top) addCap(polygons, radius, height / 2, segments);
  },
};

export const cone: Primitive<Round & Omit<Faces, "top"> & { height: number }> = {
  triangleCount: ({ segments, side = true, bottom = true }) =>
    (side ? (2 * CONE_RINGS.length - 3) * segments : 0) + (bottom ? segments - 2 : 0),
  build(polygons, { radius, height, segments, side = true, bottom = true }) {
    const slant = Math.hypot(radius, height);
    const normal: ProfilePoint["normal"] = [height / slant, radius / slant];
    const profile = CONE_RINGS.map((fraction) => ({
      radius: radius * fraction,
      y: height * (0.5 - fraction),
      normal,
      v: fraction,
    }));
    if (side) addWall(polygons, profile, segments);
    if (bottom) addCap(polygons, radius, -height / 2, segments);
  },
};

/** Part of a circle whose centre is `offset` from the axis, from its lowest point outwards and up. */
function arc(offset: number, radius: number, degrees: number, bands: number): ProfilePoint[] {
  return Array.from({ length: bands + 1 }, (_, band) => {
    const [sin, cos] = sinCos((degrees * band) / bands);
    return { radius: offset + radius * sin, y: -radius * cos, normal: [sin, -cos], v: 1 - band / bands };
  });
}
