/** The `<plate>` elements of Bambu Studio's and OrcaSlicer's model settings. */

import { checkCount } from "../../parsing/problems.js";
import { nameKeys, type Visitor } from "../../parsing/xml/index.js";
import type { Plate } from "../../scene/model.js";
import type { ReadState } from "./read-state.js";

const KEY = nameKeys("metadata", "model_instance", "key", "value");
/** The slicers allow 36. */
const MAX_PLATES = 256;
const MAX_NAME_LENGTH = 256;

export interface ListedPlate extends Plate {
  /** `instance` counts an object's build items from 0. */
  instances: { object: number; instance: number }[];
}

/** Adds a plate to `plates`, and returns the visitor that fills it in. */
export function visitPlate(plates: ListedPlate[], state: ReadState): Visitor {
  const plate: ListedPlate = { number: plates.length + 1, name: "", instances: [] };
  checkCount(plates.push(plate), MAX_PLATES, "plates", "Split the project.");
  const visitOwn = metadata((key, value) => {
    if (key === "plater_id" && /^[1-9]\d{0,8}$/.test(value)) plate.number = Number(value);
    if (key === "plater_name") plate.name = value.slice(0, MAX_NAME_LENGTH);
  });
  return (tag) => {
    if (tag.name !== KEY.model_instance) return visitOwn(tag);
    state.countResource();
    const entry = { object: Number.NaN, instance: 0 };
    plate.instances.push(entry);
    return metadata((key, value) => {
      if (key === "object_id") entry.object = Number(value);
      if (key === "instance_id") entry.instance = Number(value);
    });
  };
}

/** Each number once, in order. */
export function distinctPlates(listed: ListedPlate[]): Plate[] {
  const byNumber = new Map(listed.map(({ number, name }) => [number, { number, name }]));
  return [...byNumber.values()].sort((a, b) => a.number - b.number);
}

function metadata(read: (key: string, value: string) => void): Visitor {
  return (tag) => {
    if (tag.name === KEY.metadata) read(tag.text(KEY.key), tag.text(KEY.value));
    return undefined;
  };
}
