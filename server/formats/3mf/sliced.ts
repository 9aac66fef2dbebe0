/** A `.gcode.3mf` has no meshes. It holds the G-code of each plate that was sliced. */

import type { Limits } from "../../scene/limits.js";
import type { Model } from "../../scene/model.js";
import type { ReadContext } from "../format.js";
import { choosePlates, gatherPlates } from "../plates.js";
import type { Package } from "./package.js";
import { distinctPlates } from "./plate-list.js";
import type { ReadState } from "./read-state.js";
import { readProject } from "./slicer.js";

/** Entries by plate number. Where no name has a number, they count from 1. */
export function findGcode(source: Package): Map<number, string> {
  const names = source.namesEnding(".gcode").sort();
  const numberOf = (name: string): number => Number(/plate_(\d{1,6})\.gcode$/i.exec(name)?.[1]);
  const numbered = names.filter((name) => numberOf(name) > 0);
  if (numbered.length === 0) return new Map(names.map((name, index) => [index + 1, name]));
  return new Map(numbered.map((name) => [numberOf(name), name]));
}

export async function readSliced(
  source: Package,
  state: ReadState,
  limits: Limits,
  context?: ReadContext,
): Promise<Model> {
  const { readGcode } = await import("../gcode/index.js");
  const entries = findGcode(source);
  const names = new Map(distinctPlates((await readProject(state)).plates).map(({ number, name }) => [number, name]));
  const ascending = (numbers: number[]): number[] => [...new Set(numbers)].sort((a, b) => a - b);
  const plates = ascending([...names.keys(), ...entries.keys()]).map((number) => ({
    number,
    name: names.get(number) ?? "",
  }));
  const chosen = choosePlates(plates, ascending([...entries.keys()]), context?.plate);
  // The plates share the picture and the triangles.
  const framedPixels = context?.framedPixels && context.framedPixels / Math.ceil(Math.sqrt(chosen.length));
  const share = { ...limits, maxTriangles: Math.ceil(limits.maxTriangles / chosen.length) };
  const models = chosen.map((number) => {
    const name = entries.get(number) as string;
    context?.budget?.spend(source.sizeOf(name));
    return readGcode(source.zip.read(name), share, { ...context, framedPixels });
  });
  const warnings = [...state.warnings, ...models.flatMap((model) => model.warnings)];
  return { ...models[0], parts: gatherPlates(models.map((model) => model.parts)), plates, warnings };
}
