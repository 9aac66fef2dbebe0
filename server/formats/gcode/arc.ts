import type { Vec3 } from "../../scene/model.js";

/** Millimetres between an arc and its chords. */
const TOLERANCE = 0.01;
const MAX_CHORDS = 256;

/** The centre's offset from the start. A negative radius asks for the longer way round. */
export function centreByRadius(from: Vec3, to: Vec3, radius: number, isClockwise: boolean): [number, number] {
  const [dx, dy] = [to[0] - from[0], to[1] - from[1]];
  const chord = Math.hypot(dx, dy);
  if (chord === 0) return [0, 0];
  const rise = Math.sqrt(Math.max(radius * radius - (chord * chord) / 4, 0)) / chord;
  const left = isClockwise === radius < 0 ? rise : -rise;
  return [dx / 2 - left * dy, dy / 2 + left * dx];
}

/** The ends of the chords of an arc about `from` plus (i, j). Equal ends mean a full circle. */
export function arcPoints(from: Vec3, to: Vec3, [i, j]: [number, number], isClockwise: boolean): Vec3[] {
  const radius = Math.hypot(i, j);
  const [centreX, centreY] = [from[0] + i, from[1] + j];
  const start = Math.atan2(-j, -i);
  const sense = isClockwise ? -1 : 1;
  let sweep = (sense * (Math.atan2(to[1] - centreY, to[0] - centreX) - start) + 4 * Math.PI) % (2 * Math.PI);
  if (Math.hypot(to[0] - from[0], to[1] - from[1]) < 1e-6) sweep = 2 * Math.PI;
  const chords = Math.min(Math.ceil(sweep * Math.sqrt(radius / (8 * TOLERANCE))), MAX_CHORDS);
  const points: Vec3[] = [];
  for (let chord = 1; chord < chords; chord++) {
    const angle = start + (sense * sweep * chord) / chords;
    const z = from[2] + ((to[2] - from[2]) * chord) / chords;
    points.push([centreX + radius * Math.cos(angle), centreY + radius * Math.sin(angle), z]);
  }
  return [...points, to];
}
