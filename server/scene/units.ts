/** The length of each unit that 3MF may name. */
export const MILLIMETERS = new Map(
  Object.entries({ micron: 0.001, millimeter: 1, centimeter: 10, inch: 25.4, foot: 304.8, meter: 1000 }),
);

const NAMED = new Map([
  ...MILLIMETERS,
  ...Object.entries({ nanometer: 1e-6, decimeter: 100, yard: 914.4, kilometer: 1e6, mile: 1_609_344 }),
]);
/** Files round their factor to single precision, or to six digits. */
const TOLERANCE = 1e-5;

/** The unit of this length in metres: a name such as "inch", or else such as "0.3 meter". Undefined if it is no length. */
export function unitOf(meters: number | undefined): string | undefined {
  if (meters === undefined || !(meters > 0 && meters < Infinity)) return undefined;
  const named = [...NAMED].find(([, length]) => Math.abs((1000 * meters) / length - 1) < TOLERANCE);
  return named?.[0] ?? `${Number(meters.toPrecision(7))} meter`;
}

/** The length of a unit that `unitOf` gave. */
export function millimetersIn(unit: string): number {
  return NAMED.get(unit) ?? (1000 * Number.parseFloat(unit) || 1);
}
