/** COLLADA in a zip: ZAE, whose manifest names the model, and KMZ, whose KML places one model or several. */

import { isSystemFile } from "../../files/side-files.js";
import { openZip } from "../../files/zip/index.js";
import { flattenTree, type TreeNode } from "../../mesh/node-tree.js";
import { cached } from "../../parsing/cached.js";
import { checkCount, missingFile } from "../../parsing/problems.js";
import { parseXml, type XmlElement } from "../../parsing/xml/tree.js";
import { RequestError } from "../../scene/errors.js";
import type { Limits } from "../../scene/limits.js";
import { multiply, rotation, scaling, sinCos, translation, upright } from "../../scene/matrix.js";
import type { Matrix, Model, Vec3 } from "../../scene/model.js";
import { millimetersIn } from "../../scene/units.js";
import type { ReadContext } from "../format.js";
import { zipContext } from "../zip-context.js";
import { descendants } from "./document.js";
import { readDae } from "./index.js";

const MAX_MODELS = 10_000;
/** Along the equator of WGS 84. */
const METERS_A_DEGREE = 111_319.49;

export function readDaeArchive(bytes: Uint8Array, limits: Limits, outer: ReadContext): Model {
  const zip = openZip(bytes);
  const names = zip.entries.map(({ name }) => name).filter((name) => !isSystemFile(name));
  const first = (pattern: RegExp): string | undefined => names.find((name) => pattern.test(name));
  const indexName = first(/^doc\.kml$/i) ?? first(/\.kml$/i) ?? first(/^manifest\.xml$/i) ?? "";
  const context = zipContext(zip, indexName, outer);
  const index = parseXml(indexName, context.sideFile(indexName, "")?.bytes ?? new Uint8Array(0));
  const placed = descendants(index, "Model");
  checkCount(placed.length, MAX_MODELS, "models in the KML", "Send fewer.");

  const models = new Map<string, Model>();
  const read = (address: string, aliases: XmlElement[] = []): Model => {
    const file = context.sideFile(address);
    if (!file) throw missingFile(address, names);
    return cached(models, file.name, () => readDae(file.bytes, limits, withAliases(context, file.name, aliases)));
  };
  const readPlaced = (model: XmlElement): Model =>
    read(descendants(model, "href")[0]?.text() ?? "", descendants(model, "Alias"));

  if (placed.length === 0) {
    const named = index.name === "dae_root" ? index.text().split("#")[0] : "";
    const address = named && context.sideFile(named) ? named : first(/\.dae$/i);
    if (address) return read(address);
    throw new RequestError(
      "empty_model",
      "This KMZ has no COLLADA model. Placemarks, paths and overlays are not drawn.",
    );
  }
  const hasShapes = ["Polygon", "LineString", "GroundOverlay"].some((name) => descendants(index, name).length > 0);
  const warnings = hasShapes ? ["KML's own polygons, paths and overlays are not drawn."] : [];
  if (placed.length === 1) {
    const model = readPlaced(placed[0]);
    return { ...model, warnings: [...model.warnings, ...warnings] };
  }
  const children = placed.map((element): TreeNode => {
    const model = readPlaced(element);
    return { matrix: placeOnGround(element, placed[0], model), parts: model.parts };
  });
  return {
    parts: flattenTree({ children }, limits),
    upAxis: "z",
    unit: "meter",
    warnings: [...[...models.values()].flatMap((model) => model.warnings), ...warnings],
  };
}

/** A `ResourceMap` says which entry stands for each file that the model names. */
function withAliases(context: ReadContext, name: string, aliases: XmlElement[]): ReadContext {
  const targets = new Map(
    aliases.map((alias) => [alias.child("sourceHref")?.text(), alias.child("targetHref")?.text()]),
  );
  const sideFile: ReadContext["sideFile"] = (reference, from = name) => {
    const target = targets.get(reference);
    return (target ? context.sideFile(target, name) : undefined) ?? context.sideFile(reference, from);
  };
  return { ...context, name, sideFile };
}

/** To metres east, north and up from the `origin` model. KML's angles run clockwise: roll, then tilt, then heading. */
function placeOnGround(element: XmlElement, origin: XmlElement, { unit = "meter", upAxis }: Model): Matrix {
  const values = (from: XmlElement, group: string, names: string[], absent = 0): Vec3 =>
    names.map((name) => from.child(group)?.child(name)?.number() ?? absent) as Vec3;
  const [here, there] = [element, origin].map((each) =>
    values(each, "Location", ["longitude", "latitude", "altitude"]),
  );
  const east = (here[0] - there[0]) * METERS_A_DEGREE * sinCos(there[1])[1];
  const [heading, tilt, roll] = values(element, "Orientation", ["heading", "tilt", "roll"]);
  const meters = millimetersIn(unit) / 1000;
  return [
    translation([east, (here[1] - there[1]) * METERS_A_DEGREE, here[2] - there[2]]),
    rotation([-tilt, 0, -heading]),
    rotation([0, -roll, 0]),
    scaling(values(element, "Scale", ["x", "y", "z"], 1)),
    scaling([meters, meters, meters]),
    rotation([90, 0, 0]),
    upright(upAxis),
  ].reduce(multiply);
}
