/** Sorts a build's items onto their plates, and builds those that the request means. */

import { boundsOf } from "../../mesh/bounds.js";
import { cached } from "../../parsing/cached.js";
import type { Box } from "../../scene/box.js";
import type { Plate, PlateChoice } from "../../scene/model.js";
import { times } from "../../scene/vector.js";
import { advisory } from "../../scene/warnings.js";
import { choosePlates } from "../plates.js";
import { bambuLayout, bedUnder, prusaLayout } from "./beds.js";
import type { Graph, Node } from "./graph.js";
import type { Reference } from "./model-part.js";
import { placeParts } from "./place.js";
import { distinctPlates } from "./plate-list.js";
import type { ReadState } from "./read-state.js";
import type { Project } from "./slicer.js";

/** What is drawn of one plate. A file without plates is plate 1. */
export interface BuiltPlate {
  number: number;
  top: Node;
}

interface Assignment {
  plates: Plate[];
  /** The plate of each item. One that is parked off every plate has none. */
  numbers: Map<Reference, number | undefined>;
}

export async function buildPlates(
  graph: Graph,
  project: Project,
  state: ReadState,
  choice: PlateChoice | undefined,
): Promise<{ plates: Plate[]; built: BuiltPlate[] }> {
  const items = graph.items();
  const assign = project.plates.length > 0 ? assignByList : assignByPlace;
  const { plates, numbers } = await assign(items, graph, project);
  if (items.length === 0) return { plates, built: [] };

  const contents = new Map<number, Reference[]>();
  for (const item of items) {
    const number = numbers.get(item);
    if (number !== undefined && !item.isUnprintable) cached(contents, number, () => []).push(item);
  }
  const built = await buildChosen(graph, plates, contents, plates.length > 0 ? choice : undefined);
  if (built.length > 0) return { plates, built };

  // A picture of what the file holds serves better than none.
  const printable = items.filter((item) => !item.isUnprintable);
  const top = await graph.build(printable.length > 0 ? printable : items);
  const cause = printable.length > 0 ? "Nothing printable is on a plate" : "Every object is marked unprintable";
  if (top.parts > 0) state.warn(advisory(`${cause}, so objects that would not be printed are drawn.`));
  return { plates, built: [{ number: 1, top }] };
}

/** Only building a plate shows whether its objects have anything to print. If not, the choice is made again. */
async function buildChosen(
  graph: Graph,
  plates: Plate[],
  contents: Map<number, Reference[]>,
  choice: PlateChoice | undefined,
): Promise<BuiltPlate[]> {
  let filled = [...contents.keys()].sort((a, b) => a - b);
  for (;;) {
    const chosen = choosePlates(plates, filled, choice);
    // The limits hold for the plates together.
    if (chosen.length > 1) await graph.build(chosen.flatMap((number) => contents.get(number) ?? []));
    const built: BuiltPlate[] = [];
    for (const number of chosen) built.push({ number, top: await graph.build(contents.get(number) ?? []) });
    if (chosen.length === 0 || built.some(({ top }) => top.parts > 0)) return built.filter(({ top }) => top.parts > 0);
    filled = filled.filter((number) => !chosen.includes(number));
  }
}

/** Bambu Studio and OrcaSlicer list each plate's instances. Other programs that write their files may leave some out. */
async function assignByList(items: Reference[], graph: Graph, project: Project): Promise<Assignment> {
  const plates = distinctPlates(project.plates);
  const instances = new Map<number, Reference[]>();
  for (const item of items) cached(instances, item.id, () => []).push(item);
  const numbers: Assignment["numbers"] = new Map();
  for (const plate of project.plates) {
    for (const { object, instance } of plate.instances) {
      const item = instances.get(object)?.[instance];
      if (item) numbers.set(item, plate.number);
    }
  }
  const unlisted = items.filter((item) => !numbers.has(item) && !item.isUnprintable);
  if (project.bed) {
    const layout = bambuLayout(project.bed, plates.length);
    for (const [item, box] of await boxesOf(unlisted, graph, project)) {
      const bed = bedUnder(box, layout);
      if (bed) numbers.set(item, plates[bed - 1].number);
    }
  } else if (numbers.size === 0) for (const item of unlisted) numbers.set(item, plates[0].number);
  return { plates, numbers };
}

/** In PrusaSlicer and Cura, an object is on the bed that it stands over. */
async function assignByPlace(items: Reference[], graph: Graph, project: Project): Promise<Assignment> {
  const { bed, prusaVersion } = project;
  if (!bed) return { plates: [], numbers: new Map(items.map((item) => [item, 1])) };
  const boxes = await boxesOf(items, graph, project);
  const layout = prusaVersion ? prusaLayout(bed, prusaVersion, [...boxes.values()]) : [bed];
  const numbers = new Map([...boxes].map(([item, box]) => [item, bedUnder(box, layout)]));
  const length = Math.max(1, ...[...new Set(numbers.values())].map((number) => number ?? 1));
  return { plates: Array.from({ length }, (_, at) => ({ number: at + 1, name: "" })), numbers };
}

/** In millimetres. An item with nothing to draw is left out. */
async function boxesOf(items: Reference[], graph: Graph, project: Project): Promise<Map<Reference, Box>> {
  // Measuring takes a step for each triangle placed, so the limits are checked first.
  await graph.build(items);
  const boxes = new Map<Reference, Box>();
  for (const item of items) {
    const { min, max } = boundsOf(placeParts(await graph.build([item]), project));
    if (min[0] <= max[0]) boxes.set(item, { min: times(min, graph.millimeters), max: times(max, graph.millimeters) });
  }
  return boxes;
}
