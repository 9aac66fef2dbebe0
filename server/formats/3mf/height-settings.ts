/** What a slicer's project says about colour by height: its changes of filament, and its height ranges. */

import { cached } from "../../parsing/cached.js";
import { checkCount, isUnreadable } from "../../parsing/problems.js";
import { ABSENT, nameKeys, readXml, type Tag, type Visitor } from "../../parsing/xml/index.js";
import { quote } from "../../scene/errors.js";
import { NO_COLOR, opaque, parseColor } from "./colors.js";
import type { ReadState } from "./read-state.js";

const CHANGE_FILES = ["/Metadata/custom_gcode_per_layer.xml", "/Metadata/Prusa_Slicer_custom_gcode_per_print_z.xml"];
const RANGE_FILES = ["/Metadata/layer_config_ranges.xml", "/Metadata/Prusa_Slicer_layer_config_ranges.xml"];
const ELEMENT = nameKeys("plate", "plate_info", "layer", "code");
const KEY = nameKeys("id", "bed_idx", "top_z", "print_z", "type", "gcode", "extruder", "color");
/** The other types are pauses and custom G-code. Older files of PrusaSlicer have no type, only the G-code. */
const COLOR_CHANGE = ["0", "M600"];
const TOOL_CHANGE = ["2", "tool_change"];
const MAX_HEIGHTS = 2000;

export interface Change {
  /** The top of the first layer that it applies to, in millimetres. */
  z: number;
  /** Counted from 1. */
  extruder: number;
  /** The new colour in that extruder, or `NO_COLOR` for a change to that extruder. */
  color: number;
}

export interface Range {
  bottom: number;
  top: number;
  extruder: number;
}

export interface HeightSettings {
  /** By plate, rising. */
  changes: Map<number, Change[]>;
  /** By the object's place among the slicer's objects, from 1. */
  ranges: Map<number, Range[]>;
}

export async function readHeightSettings(state: ReadState): Promise<HeightSettings> {
  return {
    changes: await readFirst(CHANGE_FILES, state, (name) => readChanges(name, state)),
    ranges: await readFirst(RANGE_FILES, state, async (name) => readRanges(state.source.smallText(name))),
  };
}

async function readFirst<Item>(
  paths: string[],
  state: ReadState,
  read: (name: string) => Promise<Map<number, Item[]>>,
): Promise<Map<number, Item[]>> {
  const name = paths.map((path) => state.source.find(path)).find(Boolean);
  try {
    if (name) return await read(name);
  } catch (error) {
    if (!isUnreadable(error)) throw error;
    state.warn(`The slicer's settings in ${quote(name ?? "")} are damaged, so their colours by height are left out.`);
  }
  return new Map();
}

async function readChanges(name: string, state: ReadState): Promise<Map<number, Change[]>> {
  const changes = new Map<number, Change[]>();
  let plate = 1;
  const visit: Visitor = (tag) => {
    state.countResource();
    if (tag.name === ELEMENT.plate_info) plate = tag.index(KEY.id);
    const change = (tag.name === ELEMENT.layer || tag.name === ELEMENT.code) && readChange(tag);
    if (change) add(changes, plate, change);
    return tag.name === ELEMENT.plate ? visit : undefined;
  };
  // PrusaSlicer writes a root element for each bed.
  await readXml(name, state.source.zip.chunks(name), (root) => {
    plate = root.index(KEY.bed_idx) === ABSENT ? 1 : root.index(KEY.bed_idx) + 1;
    return visit;
  });
  for (const list of changes.values()) list.sort((a, b) => a.z - b.z);
  return changes;
}

function readChange(tag: Tag): Change | undefined {
  const type = tag.text(KEY.type) || tag.text(KEY.gcode);
  const z = toNumber(tag.text(KEY.top_z) || tag.text(KEY.print_z));
  const extruder = Math.max(Number.parseInt(tag.text(KEY.extruder), 10) || 1, 1);
  const color = parseColor(tag.text(KEY.color));
  if (!Number.isFinite(z)) return undefined;
  if (TOOL_CHANGE.includes(type)) return { z, extruder, color: NO_COLOR };
  return COLOR_CHANGE.includes(type) && color !== undefined ? { z, extruder, color: opaque(color) } : undefined;
}

/** An option's value is the element's text, which the XML reader skips. */
function readRanges(xml: string): Map<number, Range[]> {
  const ranges = new Map<number, Range[]>();
  let [object, bottom, top] = [0, 0, 0];
  for (const [, element, attributes, text] of xml.matchAll(/<(object|range|option)\s([^<>]*)>([^<]*)/g)) {
    const value = (name: string): string => new RegExp(`\\b${name}\\s*=\\s*["']([^"']*)`).exec(attributes)?.[1] ?? "";
    if (element === "object") object = toNumber(value("id"));
    else if (element === "range") [bottom, top] = [toNumber(value("min_z")), toNumber(value("max_z"))];
    else if (value("opt_key") === "extruder" && toNumber(text) >= 1 && bottom < top) {
      add(ranges, object, { bottom, top, extruder: Math.floor(toNumber(text)) });
    }
  }
  for (const list of ranges.values()) list.sort((a, b) => a.bottom - b.bottom);
  return ranges;
}

function add<Item>(lists: Map<number, Item[]>, key: number, item: Item): void {
  const count = cached(lists, key, () => []).push(item);
  checkCount(count, MAX_HEIGHTS, "changes of colour by height on one plate or object", "Remove some in the slicer.");
}

function toNumber(text: string): number {
  return Number.parseFloat(text.replace(",", "."));
}
