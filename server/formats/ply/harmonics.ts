import type { ShDegree } from "../../scene/model.js";
import { advisory } from "../../scene/warnings.js";
import type { Element, Property } from "./header.js";

export interface Harmonics {
  degree: ShDegree;
  /** By coefficient, then channel. */
  properties: Property[];
}

const MAX_DEGREE = 3;

/** `f_rest_0`… hold all of red's coefficients, then green's, then blue's. Degrees above 3 are passed over. */
export function findHarmonics(element: Element, warnings: string[]): Harmonics {
  const rest = element.properties.filter(({ name, countType }) => !countType && /^f_rest_\d+$/.test(name));
  const byName = new Map(rest.map((property) => [property.name, property]));
  const ordered = rest.flatMap((_, number) => byName.get(`f_rest_${number}`) ?? []);
  const perChannel = rest.length / 3;
  const storedDegree = Math.sqrt(perChannel + 1) - 1;
  if (!Number.isInteger(storedDegree) || ordered.length < rest.length) {
    const cause = `The ${rest.length} "f_rest" properties are not whole degrees of spherical harmonics`;
    warnings.push(advisory(`${cause}, so the splats have their base colours.`));
    return { degree: 0, properties: [] };
  }
  const degree = Math.min(storedDegree, MAX_DEGREE) as ShDegree;
  const coefficients = Array.from({ length: (degree + 1) ** 2 - 1 }, (_, coefficient) =>
    [0, 1, 2].map((channel) => ordered[channel * perChannel + coefficient]),
  );
  return { degree, properties: coefficients.flat() };
}
