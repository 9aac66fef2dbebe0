/** What Cura keeps: settings on each object, and in a project the printer's and the materials' own files. */

import { posix } from "node:path";
import { nameKeys, type Tag, type Visitor } from "../../parsing/xml/index.js";
import type { Bed } from "./beds.js";
import { NO_COLOR, opaque, parseColor } from "./colors.js";
import type { Package } from "./package.js";

const KEY = nameKeys("metadatagroup", "settings", "name", "key");
/** These shape the supports, the infill or the settings of other meshes. A `support_mesh` is printed. */
const UNPRINTED = ["anti_overhang_mesh", "infill_mesh", "cutting_mesh"];
const MATERIAL = ".xml.fdm_material";
const MAX_EXTRUDERS = 16;
const MAX_CONTAINERS = 16;

export interface CuraSettings {
  /** Counted from 1. Zero inherits the parent's extruder. */
  extruder: number;
  isPrinted: boolean;
}

/** Gives the text of a file of settings, or nothing if it is missing or damaged. */
type TextOf = (path: string) => string;

/** For a child of `<object>`. Older versions write `<settings>`, and newer ones a `<metadatagroup>`. */
export function visitCuraSettings(tag: Tag, object: { cura?: CuraSettings }): Visitor | undefined {
  if (tag.name !== KEY.metadatagroup && tag.name !== KEY.settings) return undefined;
  const settings = object.cura ?? { extruder: 0, isPrinted: true };
  object.cura = settings;
  return (entry) => {
    const key = (entry.text(KEY.name) || entry.text(KEY.key)).replace(/^cura:/, "");
    if (UNPRINTED.includes(key) && /^(true|1)$/i.test(entry.content())) settings.isPrinted = false;
    if (key === "extruder_nr" && /^\d+$/.test(entry.content())) settings.extruder = Number(entry.content()) + 1;
    return undefined;
  };
}

/** The colour of each extruder's material. Empty for a file that is not a Cura project. */
export function curaFilaments(source: Package, textOf: TextOf): number[] {
  // A material's variants for printers and nozzles are in one file, and their ids start with its name.
  const materials = source.namesEnding(MATERIAL).sort((a, b) => b.length - a.length);
  const idOf = (name: string) => posix.basename(name).slice(0, -MATERIAL.length);
  const colors: number[] = [];
  for (const stack of source.namesEnding(".extruder.cfg").slice(0, MAX_EXTRUDERS).map(textOf)) {
    const position = Number(iniValue(stack, "position"));
    if (!(Number.isInteger(position) && position >= 0 && position < MAX_EXTRUDERS)) continue;
    const ids = containersOf(stack);
    const material = materials.find((name) => ids.some((id) => `${id}_`.startsWith(`${idOf(name)}_`)));
    const code = material && /<color_code>\s*(#\w+)/.exec(textOf(material))?.[1];
    const color = code ? parseColor(code) : undefined;
    colors[position] = color === undefined ? NO_COLOR : opaque(color);
  }
  return Array.from(colors, (color) => color ?? NO_COLOR);
}

/** Cura saves positions from the bed's front left corner, wherever the printer has its origin. */
export function curaBed(source: Package, textOf: TextOf): Bed | undefined {
  const [stack] = source.namesEnding(".global.cfg");
  if (!stack) return undefined;
  const ids = containersOf(textOf(stack));
  const changes = ids.map((id) => textOf(`/Cura/${id}.inst.cfg`));
  let definition: string | undefined;
  const readDefinition = () => (definition ??= textOf(`/Cura/${ids.at(-1)}.def.json`));
  const [width, depth] = ["machine_width", "machine_depth"].map((key) =>
    Number(changes.map((text) => iniValue(text, key)).find(Boolean) ?? definedSize(readDefinition(), key)),
  );
  return width > 0 && depth > 0 ? { x: 0, y: 0, width, depth } : undefined;
}

/** The ids of a stack's layers of settings. The first wins, and the last is the printer's definition. */
function containersOf(stack: string): string[] {
  return Array.from({ length: MAX_CONTAINERS }, (_, at) => iniValue(stack, String(at)) ?? "").filter(Boolean);
}

function iniValue(text: string, key: string): string | undefined {
  return new RegExp(`^${key}[ \\t]*=(.*)`, "m").exec(text)?.[1].trim();
}

/** A printer's definition is half a megabyte of JSON, so it is searched for the setting and not parsed. */
function definedSize(json: string, key: string): string | undefined {
  const opening = /"\s*:\s*\{([^{}]*)/y;
  let setting = "";
  // Formulas name the setting too, but only as a key is it followed by an object.
  for (let at = json.indexOf(key); at >= 0; at = json.indexOf(key, at + 1)) {
    opening.lastIndex = at + key.length;
    if (json[at - 1] === '"') setting = opening.exec(json)?.[1] ?? setting;
  }
  const [value, defaultValue] = ["value", "default_value"].map(
    (name) => new RegExp(`"${name}"\\s*:\\s*"?=?([^",]*)`).exec(setting)?.[1],
  );
  return value ?? defaultValue;
}
