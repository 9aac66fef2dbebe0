/** The editor's materials. */

import type { Cursor } from "../../parsing/cursor.js";
import { sinCos } from "../../scene/matrix.js";
import type { Texture, TextureSlot, Vec3 } from "../../scene/model.js";
import { srgbToLinear } from "../../scene/srgb.js";
import type { Classic } from "../classic-material.js";
import { children, readName, readVector } from "./chunks.js";

const [NAME, DIFFUSE, SPECULAR, GLOSS, STRENGTH, TRANSPARENCY] = [0xa000, 0xa020, 0xa030, 0xa040, 0xa041, 0xa050];
const [TWO_SIDED, SELF_ILLUMINATION] = [0xa081, 0xa084];
const [FLOAT_COLOR, BYTE_COLOR, LINEAR_BYTE_COLOR, LINEAR_FLOAT_COLOR] = [0x10, 0x11, 0x12, 0x13];
const [WHOLE_PERCENTAGE, FLOAT_PERCENTAGE] = [0x30, 0x31];
const [MAP_NAME, TILING, U_SCALE, V_SCALE] = [0xa300, 0xa351, 0xa354, 0xa356];
const [U_OFFSET, V_OFFSET, ANGLE] = [0xa358, 0xa35a, 0xa35c];
/** Bits of a map's tiling. */
const [MIRRORED, UNTILED] = [0x02, 0x10];

const SLOTS = new Map<number, TextureSlot>([
  [0xa200, "color"],
  [0xa210, "opacity"],
  [0xa230, "bump"],
  [0xa33d, "emissive"],
]);
const UNDRAWN_MAPS = new Map([
  [0xa204, "Specular"],
  [0xa220, "Reflection"],
  [0xa33a, "Second colour"],
  [0xa33c, "Shininess"],
]);

export interface TextureMap extends Omit<Texture, "image"> {
  file: string;
}

export interface MaterialEntry {
  name: string;
  classic: Classic;
  maps: Map<TextureSlot, TextureMap>;
  /** The kinds of its maps that are not drawn. */
  undrawn: Set<string>;
}

export function readMaterial(chunk: Cursor): MaterialEntry {
  const entry: MaterialEntry = { name: "", classic: {}, maps: new Map(), undrawn: new Set() };
  const { classic } = entry;
  let [strength, glow, isTwoSided] = [1, 0, false];
  for (const [id, content] of children(chunk)) {
    const [slot, undrawn] = [SLOTS.get(id), UNDRAWN_MAPS.get(id)];
    const map = slot || undrawn ? readMap(content) : undefined;
    if (map && slot) entry.maps.set(slot, map);
    else if (map && undrawn) entry.undrawn.add(undrawn);
    else if (id === NAME) entry.name = readName(content);
    else if (id === DIFFUSE) classic.diffuse = readColor(content);
    else if (id === SPECULAR) classic.specular = readColor(content);
    // Full gloss is an exponent of 2 to the 10th.
    else if (id === GLOSS) classic.shininess = 2 ** (10 * readShare(content));
    else if (id === STRENGTH) strength = readShare(content);
    else if (id === TRANSPARENCY) classic.opacity = 1 - readShare(content);
    else if (id === SELF_ILLUMINATION) glow = readShare(content);
    else if (id === TWO_SIDED) isTwoSided = true;
  }
  if (strength === 0) classic.specular = undefined;
  if (glow === 1) classic.isUnlit = true;
  else if (!entry.maps.has("color")) classic.emissive = classic.diffuse?.map((channel) => channel * glow) as Vec3;
  // Faces are often wound either way, so culling would leave holes. Only glass needs it, or it is twice as dense.
  if (!isTwoSided && (classic.opacity ?? 1) < 1) classic.side = "front";
  return entry;
}

/** What the format calls linear is the colour as it was picked, before a correction for the author's display. */
function readColor(chunk: Cursor): Vec3 | undefined {
  let color: number[] | undefined;
  for (const [id, content] of children(chunk)) {
    if (color && id !== LINEAR_BYTE_COLOR && id !== LINEAR_FLOAT_COLOR) continue;
    if (id === FLOAT_COLOR || id === LINEAR_FLOAT_COLOR) color = readVector(content);
    if (id === BYTE_COLOR || id === LINEAR_BYTE_COLOR) color = Array.from(content.take(3), (level) => level / 255);
  }
  return color?.map(srgbToLinear) as Vec3 | undefined;
}

/** From 0 to 1. Some writers store a float as a fraction, and some out of 100. */
function readShare(chunk: Cursor): number {
  let share = 0;
  for (const [id, content] of children(chunk)) {
    if (id === WHOLE_PERCENTAGE) share = ((content.uint16() << 16) >> 16) / 100;
    if (id !== FLOAT_PERCENTAGE) continue;
    share = content.float();
    if (share > 1) share /= 100;
  }
  return share > 0 ? Math.min(share, 1) : 0;
}

function readMap(chunk: Cursor): TextureMap | undefined {
  let [file, tiling] = ["", 0];
  const numbers = new Map<number, number>();
  for (const [id, content] of children(chunk)) {
    if (id === MAP_NAME) file = readName(content).trim();
    else if (id === TILING) tiling = content.uint16();
    else if (id >= U_SCALE && id <= ANGLE) numbers.set(id, content.float());
  }
  const given = (id: number): number => (Number.isFinite(numbers.get(id)) ? Number(numbers.get(id)) : 0);
  const [u, v] = [given(U_SCALE) || 1, given(V_SCALE) || 1];
  const [sin, cos] = sinCos(given(ANGLE));
  // Scales, turns and then moves, with v pointing up. Meshes and images have it pointing down.
  const transform = [u * cos, -u * sin, v * sin, v * cos, given(U_OFFSET) - v * sin, 1 - v * cos - given(V_OFFSET)];
  const wrap = tiling & UNTILED ? "clamp" : tiling & MIRRORED ? "mirror" : "repeat";
  return file ? { file, wrapU: wrap, wrapV: wrap, transform } : undefined;
}
