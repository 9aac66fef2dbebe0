/** 3MF: package.ts finds the parts, model-part.ts scans them, graph.ts follows the build and place.ts lists it. */

import { isZip, openZip } from "../../files/zip/index.js";
import { RequestError } from "../../scene/errors.js";
import type { Limits } from "../../scene/limits.js";
import type { Model } from "../../scene/model.js";
import type { ReadContext } from "../format.js";
import { Graph } from "./graph.js";
import { ModelPart } from "./model-part.js";
import { Package } from "./package.js";
import { placeParts } from "./place.js";
import { ReadState } from "./read-state.js";
import { readProject } from "./slicer.js";

/** False for a zip that cannot be opened, whose fault `openZip` names. */
export function is3mf(bytes: Uint8Array): boolean {
  try {
    return isZip(bytes) && new Package(openZip(bytes)).hasModel();
  } catch (error) {
    if (error instanceof RequestError) return false;
    throw error;
  }
}

/** A package holds all that it refers to, so no side file is looked for. */
export async function read3mf(bytes: Uint8Array, limits: Limits, context?: ReadContext): Promise<Model> {
  const source = new Package(openZip(bytes));
  const reading = new ReadState(source, limits, context?.budget);
  const root = await ModelPart.read(await source.findRoot(), reading);
  const project = await readProject(reading);
  const parts = placeParts(await new Graph(root, project, reading).build(), project);
  const sliced = parts.length === 0 && source.slicedOnly();
  if (sliced) throw sliced;
  return { format: "3mf", parts, upAxis: "z", unit: root.unit || "millimeter", warnings: [...reading.warnings] };
}
