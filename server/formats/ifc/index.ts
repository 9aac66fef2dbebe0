/** IFC building models, meshed by web-ifc. */

import type { IfcAPI } from "web-ifc";
import { Budget } from "../../parsing/budget.js";
import { cutOff, unreadable } from "../../parsing/problems.js";
import { quote, RequestError } from "../../scene/errors.js";
import type { Limits } from "../../scene/limits.js";
import type { Model } from "../../scene/model.js";
import { asciiCompatible } from "../../scene/text.js";
import { unitOf } from "../../scene/units.js";
import type { ReadContext } from "../format.js";
import { ifcSchema } from "./detect.js";
import { Entities } from "./entities.js";
import { webIfc } from "./library.js";
import { PartList } from "./parts.js";
import { nameRelease, respell } from "./spelling.js";
import { listProducts, metersPerUnit } from "./survey.js";

/** Twice web-ifc's default, so that columns and pipes look round. */
const CIRCLE_SEGMENTS = 24;
/** The parser allocates in blocks of this size. The default is 64 MiB, however small the file. */
const TAPE_SIZE = 8 * 2 ** 20;
const LISTED_IDS = 5;
const END = "END-ISO-10303-21";

export async function readIfc(sent: Uint8Array, limits: Limits, context: ReadContext): Promise<Model> {
  const text = respell(asciiCompatible(sent));
  if (text.lastIndexOf(END) < 0) throw cutOff(`it does not end with "${END}"`);
  const schema = ifcSchema(sent) ?? "";
  if (!nameRelease(text, schema)) {
    const advice = "Export the model as IFC2X3, IFC4 or IFC4X3.";
    throw new RequestError("unreadable_model", `The schema ${quote(schema)} is not read. ${advice}`);
  }
  return webIfc.use((api) => {
    const model = api.OpenModel(text, { CIRCLE_SEGMENTS, TAPE_SIZE });
    if (model < 0) throw unreadable("The IFC data cannot be parsed.");
    return toModel(api, model, new PartList(api, model, limits, context.budget ?? new Budget(limits)));
  });
}

function toModel(api: IfcAPI, model: number, list: PartList): Model {
  const entities = new Entities(api, model);
  const products = listProducts(entities);
  const drawn = new Set<number>();
  const ids = products.map(({ id }) => id);
  api.StreamMeshes(
    model,
    ids,
    ({ expressID, geometries }) => {
      for (let at = 0; at < geometries.size(); at++) if (list.add(geometries.get(at))) drawn.add(expressID);
    },
    // Lengths stay in the file's unit.
    false,
  );

  const warnings: string[] = [];
  const failed = products.filter(({ id, hasBody }) => hasBody && !drawn.has(id)).map(({ id }) => `#${id}`);
  if (failed.length > 0) {
    const listed = failed.slice(0, LISTED_IDS).join(", ") + (failed.length > LISTED_IDS ? " and more" : "");
    warnings.push(`The shapes of ${failed.length} of the elements could not be meshed, and are left out: ${listed}.`);
  }
  if (drawn.size === 0 && entities.ofType("IFCSPACE").length > 0) warnings.push("Spaces are not drawn.");
  if (entities.ofType("IFCSURFACETEXTURE").length > 0) warnings.push("IFC textures are not drawn.");
  if (entities.ofType("IFCINDEXEDCOLOURMAP").length > 0) warnings.push("The colours of single faces are not drawn.");
  const unit = unitOf(metersPerUnit(entities));
  return { parts: list.parts(), upAxis: "z", unit, warnings, repeatsVertices: true };
}
