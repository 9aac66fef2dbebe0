/**
 * 3MF: root.ts finds the main part, model-part.ts scans each, plates.ts chooses among the build's items, graph.ts
 * follows them and place.ts lists what they hold.
 */

import { openZip } from "../../files/zip/index.js";
import type { Limits } from "../../scene/limits.js";
import type { Model } from "../../scene/model.js";
import type { ReadContext } from "../format.js";
import { gatherPlates } from "../plates.js";
import { Graph } from "./graph.js";
import { readHeightSettings } from "./height-settings.js";
import { HeightColors } from "./heights.js";
import { ModelPart } from "./model-part.js";
import { Package } from "./package.js";
import { placeParts } from "./place.js";
import { buildPlates } from "./plates.js";
import { ReadState } from "./read-state.js";
import { findRoot } from "./root.js";
import { findGcode, readSliced } from "./sliced.js";
import { readProject } from "./slicer.js";

/** A package holds all that it refers to, so no side file is looked for. */
export async function read3mf(bytes: Uint8Array, limits: Limits, context?: ReadContext): Promise<Model> {
  const source = new Package(openZip(bytes));
  const state = new ReadState(source, limits, context?.budget);
  const hasGcode = findGcode(source).size > 0;
  if (hasGcode && source.namesEnding(".model").length === 0) return readSliced(source, state, limits, context);
  const root = await ModelPart.read(await findRoot(source), state);
  const project = await readProject(state);
  const graph = new Graph(root, project, state);
  const heights = new HeightColors(await readHeightSettings(state), root, graph.millimeters, project, state);
  const { plates, built } = await buildPlates(graph, project, state, context?.plate);
  const parts = gatherPlates(built.map(({ number, top }) => placeParts(heights.apply(top, number), project)));
  if (parts.length === 0 && hasGcode) return readSliced(source, state, limits, context);
  return { parts, plates, upAxis: "z", unit: root.unit || "millimeter", warnings: [...state.warnings] };
}
