import { dot, length, subtract } from "../../scene/vector.js";
import { type ExchangeFile, entities } from "./exchange-file.js";
import { placement, triple } from "./placement.js";

const POLE_COSINE = 1 - 1e-8;

/**
 * The spheres of a body that need their poles elsewhere. Where a spline in a face's rim ends at a pole, as CATIA writes
 * them, the library may mesh the rest of the sphere in place of the face.
 */
export function spheresToTurn(file: ExchangeFile, body: string[]): string[] {
  const spheres = new Set<string>();
  for (const face of body) {
    // A curve in a surface's parameters holds only for the axes as they are.
    if (file.is(face, /^PCURVE$/)) return [];
    if (!file.is(face, /^(ADVANCED_FACE|FACE_SURFACE)$/)) continue;
    const [, bounds, surface] = file.fields(face);
    if (!file.is(surface, /^SPHERICAL_SURFACE$/)) continue;
    const axes = placement(file, file.fields(surface)[1], 1);
    const [pole, center] = [8, 12].map((at) => triple(axes.slice(at)));
    const isAtPole = (vertex: string): boolean => {
      const radial = subtract(triple(file.fields(file.fields(vertex)[1])[1]), center);
      return Math.abs(dot(radial, pole)) > POLE_COSINE * length(radial);
    };
    for (const edge of file.closure(entities(bounds))) {
      if (!file.is(edge, /^EDGE_CURVE$/)) continue;
      const [start, end, curve] = entities(file.fields(edge));
      if (file.is(curve, /^B_SPLINE_CURVE/) && [start, end].some(isAtPole)) spheres.add(String(surface));
    }
  }
  return [...spheres];
}
