/** G-code, as text or in Prusa's binary form: printer.ts follows it, and meshes.ts draws the beads that it lays. */

import { Budget } from "../../parsing/budget.js";
import { RequestError } from "../../scene/errors.js";
import type { Limits } from "../../scene/limits.js";
import { fallbackMaterial } from "../../scene/materials.js";
import { IDENTITY } from "../../scene/matrix.js";
import type { Model, Part } from "../../scene/model.js";
import { asciiCompatible } from "../../scene/text.js";
import { advisory } from "../../scene/warnings.js";
import type { ReadContext } from "../format.js";
import { unpackBinary } from "./binary.js";
import { isBinaryGcode } from "./detect.js";
import { meshBeads } from "./meshes.js";
import { Printer } from "./printer.js";
import { readSettings } from "./settings.js";
import { removeSkirt } from "./skirt.js";
import { measure } from "./toolpath.js";

export function readGcode(bytes: Uint8Array, limits: Limits, context: Partial<ReadContext> = {}): Model {
  const binary = isBinaryGcode(bytes) ? unpackBinary(bytes, context.budget ?? new Budget(limits)) : undefined;
  const text = binary?.text ?? asciiCompatible(bytes);
  const settings = readSettings(binary?.settings ?? text);
  const warnings: string[] = [];

  let printer = new Printer(text, settings, limits, false).run();
  if (printer.hasExtruded && printer.toolpath.end === 0) {
    printer = new Printer(text, settings, limits, true).run();
    warnings.push(
      advisory("All that the G-code prints is marked as custom code, a skirt or a tower, so that is drawn."),
    );
  }
  const { toolpath, filaments, comments } = printer;
  if (!comments.namesFeatures) removeSkirt(toolpath);
  const measures = measure(toolpath);
  if (!(measures.width > 0)) {
    const cause = "The G-code has no extrusion: no move feeds filament, as in a file for a mill, a laser or a plotter.";
    throw new RequestError("empty_model", `${cause} Send a file that was sliced for a filament printer.`);
  }
  const parts = [...meshBeads(toolpath, measures, limits, context)].map(([filament, mesh]): Part => {
    const material = fallbackMaterial(mesh, filaments.colors[filament]);
    return { mesh: { ...mesh, bounds: measures.bounds }, material: { ...material, side: "front" }, matrix: IDENTITY };
  });
  return { parts, upAxis: "z", unit: "millimeter", warnings };
}
