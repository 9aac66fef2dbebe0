/** What PrusaSlicer, Bambu Studio, OrcaSlicer and their kin keep beside the model: volumes, extruders and filaments. */

import { isUnreadable } from "../../parsing/problems.js";
import { ABSENT, nameKeys, readXml, type Tag, type Visitor } from "../../parsing/xml/index.js";
import { quote, RequestError } from "../../scene/errors.js";
import { advisory } from "../../scene/warnings.js";
import { NO_COLOR, opaque, parseColor } from "./colors.js";
import type { ReadState } from "./read-state.js";

const OBJECT_FILES = ["/Metadata/model_settings.config", "/Metadata/Slic3r_PE_model.config"];
const BAMBU_SETTINGS = "/Metadata/project_settings.config";
const PRUSA_SETTINGS = "/Metadata/Slic3r_PE.config";
const LAYER_FILES = ["/Metadata/custom_gcode_per_layer.xml", "/Metadata/Prusa_Slicer_custom_gcode_per_print_z.xml"];
/** Type 0 is a colour change and 2 a tool change. The others are pauses and custom G-code. */
const COLOR_CHANGE = /\stype\s*=\s*["'][02]["']/;
const KEY = nameKeys("object", "volume", "part", "metadata", "id", "firstid", "lastid", "subtype", "key", "value");
const UNPRINTED = /modifier|negative|blocker|enforcer/i;

export interface Settings {
  /** Counted from 1. Zero inherits the parent's extruder. */
  extruder: number;
  isPrinted: boolean;
}

/** In PrusaSlicer, a run of the object's triangles. */
export interface Volume extends Settings {
  first: number;
  last: number;
}

/** In Bambu Studio and OrcaSlicer, the component with this object id. */
export interface SlicerPart extends Settings {
  id: number;
}

export interface SlicerObject extends Settings {
  volumes: Volume[];
  parts: SlicerPart[];
}

export interface Project {
  /** By the id of an object in the root part. */
  objects: Map<number, SlicerObject>;
  /** The packed colour of each extruder, from the first. */
  filaments: number[];
}

export async function readProject(state: ReadState): Promise<Project> {
  const { source } = state;
  const objects = new Map<number, SlicerObject>();
  const name = OBJECT_FILES.map((path) => source.find(path)).find(Boolean);
  try {
    if (name) await readXml(name, source.zip.chunks(name), () => (tag) => visitObject(tag, objects, state));
  } catch (error) {
    if (!isUnreadable(error)) throw error;
    state.warn(`The slicer's settings in ${quote(name ?? "")} are damaged, so modifier volumes may be drawn.`);
  }
  if (hasColorChanges(state)) state.warn(advisory("Colour changes by layer are left out."));
  return { objects, filaments: readFilaments(state) };
}

/** Slicers fall back to the first extruder. */
export function filamentColor({ filaments }: Project, extruder: number): number {
  return filaments[extruder - 1] ?? filaments[0] ?? NO_COLOR;
}

function visitObject(tag: Tag, objects: Map<number, SlicerObject>, state: ReadState): Visitor | undefined {
  if (tag.name !== KEY.object) return undefined;
  state.countResource();
  const object: SlicerObject = { extruder: 0, isPrinted: true, volumes: [], parts: [] };
  objects.set(tag.index(KEY.id), object);
  return (child) => {
    if (child.name !== KEY.volume && child.name !== KEY.part) return visitSetting(child, object);
    state.countResource();
    const [id, first, last] = [KEY.id, KEY.firstid, KEY.lastid].map((key) => child.index(key));
    const piece = { id, first, last, extruder: 0, isPrinted: !UNPRINTED.test(child.text(KEY.subtype)) };
    (first === ABSENT ? object.parts : object.volumes).push(piece);
    return (setting) => visitSetting(setting, piece);
  };
}

function visitSetting(tag: Tag, settings: Settings): undefined {
  if (tag.name !== KEY.metadata) return;
  const [key, value] = [tag.text(KEY.key), tag.text(KEY.value)];
  if (key === "extruder") settings.extruder = Math.max(Number.parseInt(value, 10) || 0, 0);
  if ((key === "volume_type" || key === "part_type") && UNPRINTED.test(value)) settings.isPrinted = false;
  if (key === "modifier" && value === "1") settings.isPrinted = false;
}

function hasColorChanges({ source }: ReadState): boolean {
  const name = LAYER_FILES.map((path) => source.find(path)).find(Boolean);
  try {
    return name !== undefined && COLOR_CHANGE.test(source.smallText(name));
  } catch (error) {
    // Nothing that is drawn depends on this part.
    if (error instanceof RequestError) return false;
    throw error;
  }
}

function settingsText(path: string, state: ReadState): string {
  const name = state.source.find(path);
  if (!name) return "";
  try {
    return state.source.smallText(name);
  } catch (error) {
    if (!isUnreadable(error)) throw error;
    state.warn(`The slicer's settings in ${quote(name)} are damaged, so their filament colours are not used.`);
    return "";
  }
}

function readFilaments(state: ReadState): number[] {
  const [json, ini] = [BAMBU_SETTINGS, PRUSA_SETTINGS].map((path) => settingsText(path, state));
  const bambu = /"filament_colour"\s*:\s*(?:\[([^[\]]*)|("[^"]*))/.exec(json);
  if (bambu) return colorList(bambu[1] ?? bambu[2]);
  // PrusaSlicer shows an extruder's own colour where it has one, and else its filament's.
  const [extruders, filaments] = ["extruder_colour", "filament_colour"].map((key) =>
    colorList(new RegExp(`^[; \\t]*${key}[ \\t]*=(.*)`, "m").exec(ini)?.[1]),
  );
  const length = Math.max(extruders.length, filaments.length);
  return Array.from({ length }, (_, at) => extruders[at] || filaments[at] || NO_COLOR);
}

function colorList(list: string | undefined): number[] {
  const colors = list?.split(/[,;]/).map((item) => parseColor(item.replaceAll('"', "").trim())) ?? [];
  return colors.map((color) => (color === undefined ? NO_COLOR : opaque(color)));
}
