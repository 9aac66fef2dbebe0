/** USD: parse.ts reads each layer, compose/ joins layers into prims, and stage.ts walks those for what is drawn. */

import { flattenTree } from "../../mesh/node-tree.js";
import { Budget } from "../../parsing/budget.js";
import type { Limits } from "../../scene/limits.js";
import type { Model } from "../../scene/model.js";
import { unitOf } from "../../scene/units.js";
import type { ReadContext } from "../format.js";
import { Assets } from "./assets.js";
import { Composer } from "./compose/composer.js";
import { Prim } from "./compose/prim.js";
import { Gprims } from "./gprims.js";
import { Reading } from "./reading.js";
import { Materials } from "./shading/materials.js";
import { StageWalker } from "./stage.js";

const DEFAULT_METERS_PER_UNIT = 0.01;

export function readUsd(bytes: Uint8Array, limits: Limits, context: ReadContext): Model {
  const reading = new Reading(limits, context.budget ?? new Budget(limits));
  const assets = new Assets(context, reading.budget, reading.warnings);
  const file = assets.root(bytes);
  const composer = new Composer(assets, reading.warnings);
  const root = new Prim(composer, composer.pseudoRoot(file));
  const gprims = new Gprims(new Materials(assets, reading), reading);
  const walker = new StageWalker(gprims, ["default", "render"], reading);
  let parts = flattenTree(walker.walk(root), limits);
  // A stage's proxies are better than nothing, as when its payloads were not sent.
  if (parts.length === 0 && walker.hasOtherPurposes) {
    parts = flattenTree(new StageWalker(gprims, ["proxy"], reading).walk(root), limits);
    if (parts.length === 0) reading.warnings.add("Guides are not drawn.");
  }
  const { metadata } = file.layer;
  return {
    parts,
    upAxis: /^z$/i.test(String(metadata.get("upAxis"))) ? "z" : "y",
    unit: unitOf(Number(metadata.get("metersPerUnit") ?? DEFAULT_METERS_PER_UNIT)),
    warnings: [...reading.warnings, ...assets.layerWarnings()],
  };
}
