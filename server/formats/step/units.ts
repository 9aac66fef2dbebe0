import { type ExchangeFile, entities, real, type Value } from "./exchange-file.js";

/** Millimetres in each. */
export const UNITS = {
  nanometer: 1e-6,
  microinch: 25.4e-6,
  micron: 0.001,
  mil: 0.0254,
  millimeter: 1,
  centimeter: 10,
  inch: 25.4,
  decimeter: 100,
  foot: 304.8,
  meter: 1000,
  kilometer: 1e6,
  mile: 1609344,
};

const SI_PREFIXES = new Map<Value, number>([
  [".NANO.", UNITS.nanometer],
  [".MICRO.", UNITS.micron],
  [".MILLI.", UNITS.millimeter],
  [".CENTI.", UNITS.centimeter],
  [".DECI.", UNITS.decimeter],
  [".KILO.", UNITS.kilometer],
]);
const MAX_CONVERSIONS = 8;

export function contextOf(file: ExchangeFile, representation: Value | undefined): Value | undefined {
  return file.fields(representation, "REPRESENTATION")[2];
}

/** The length unit of a representation's context, in millimetres. */
export function lengthUnit(file: ExchangeFile, context: Value | undefined): number {
  const units = entities(file.fields(context, "GLOBAL_UNIT_ASSIGNED_CONTEXT").at(-1));
  let unit: Value | undefined = units.find((each) => file.is(each, /^LENGTH_UNIT$/));
  let factor = 1;
  for (let step = 0; step < MAX_CONVERSIONS && file.is(unit, /^CONVERSION_BASED_UNIT$/); step++) {
    const measure: Value[] = file.fields(file.fields(unit, "CONVERSION_BASED_UNIT").at(-1), "MEASURE_WITH_UNIT");
    factor *= real(measure[0], 1);
    unit = measure[1];
  }
  if (file.is(unit, /^SI_UNIT$/)) factor *= SI_PREFIXES.get(file.fields(unit, "SI_UNIT").at(-2) ?? "") ?? UNITS.meter;
  return factor > 0 && Number.isFinite(factor) ? factor : 1;
}
