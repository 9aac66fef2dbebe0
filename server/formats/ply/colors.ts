/** The ways that PLY files spell colour. */

import { SH_C0 } from "../../mesh/splats.js";
import { decodeByteColors, decodeColors, guessScale } from "../../mesh/surface/colors.js";
import { quote } from "../../scene/errors.js";
import { advisory } from "../../scene/warnings.js";
import type { Body } from "./body.js";
import type { Columns } from "./columns.js";
import { type Element, findScalar, type Property } from "./header.js";
import { TYPES, UINT } from "./types.js";

/** To be called after the element is read, for linear r, g, b, a. */
type Decode = () => Float32Array | undefined;

interface StoredColors {
  /** sRGB r, g, b, and alpha. */
  values: Float32Array;
  /** Their full scale, unless it has to be guessed. */
  white?: number;
  areBytes?: boolean;
}

const PREFIXES = ["", "diffuse_", "diffuse", "color_", "colour_", "color", "scalar_", "vertex_", "face_"];
const LETTERS = [
  ["red", "green", "blue", "alpha"],
  ["r", "g", "b", "a"],
];
/** The first set that an element has wins. Each may end with the name of its alpha. */
const CHANNEL_NAMES = [
  ...PREFIXES.flatMap((prefix) => LETTERS.map((names) => names.map((name) => prefix + name))),
  ["f_dc_0", "f_dc_1", "f_dc_2"],
  ["ambient_red", "ambient_green", "ambient_blue"],
  ...["color_", "colour_", "rgb_"].map((prefix) => [0, 1, 2, 3].map((channel) => prefix + channel)),
];
const PACKED_NAMES = ["rgb", "rgba", "argb"];
const COLOR_LIKE = /(^|_)(red|green|blue|gr[ae]y|hue)($|_)|colou?r|rgb|bgr/;

export function addColors(plan: Columns, body: Body): Decode {
  const stored = addStoredColors(plan, body);
  return () => {
    const colors = stored?.();
    if (!colors || isBlank(colors.values)) return undefined;
    return colors.areBytes ? decodeByteColors(colors.values) : decodeColors(colors.values, colors.white);
  };
}

/** The result is to be called after each reading of rows. */
export function addStoredColors(plan: Columns, body: Body): (() => StoredColors) | undefined {
  const channels = findChannels(plan.element);
  if (channels) return addChannels(plan, channels, body.isText);
  const packed = findPacked(plan.element);
  return packed && addPacked(plan, packed, body);
}

/** For an element with a property that is named like a colour, and no colours that are read. */
export function unreadColorWarning(element: Element, isRead: boolean): string | undefined {
  if (isRead && (findChannels(element) || findPacked(element))) return undefined;
  const property = element.properties.find(({ name }) => COLOR_LIKE.test(name));
  const advice = 'Export colours as "red", "green" and "blue" on vertices or faces.';
  return property && advisory(`The colour in ${quote(property.name)} of ${quote(element.name)} is left out. ${advice}`);
}

export function findChannels(element: Element): Property[] | undefined {
  for (const names of CHANNEL_NAMES) {
    const [red, green, blue] = names.map((name) => findScalar(element, name));
    if (!red || !green || !blue) continue;
    const alpha = findScalar(element, ...names.slice(3), "alpha", "a", "diffuse_alpha");
    return alpha ? [red, green, blue, alpha] : [red, green, blue];
  }
  return undefined;
}

function findPacked(element: Element): Property | undefined {
  const property = findScalar(element, ...PACKED_NAMES);
  return property && (property.type.size === 4 || property.type === TYPES.get("double")) ? property : undefined;
}

function addChannels(plan: Columns, channels: Property[], isText: boolean): () => StoredColors {
  const colors = plan.add(channels, Float32Array, 4);
  const [{ name, type }] = channels;
  return () => {
    if (name === "f_dc_0") return { values: fromHarmonics(colors), white: 1 };
    if (type.isFloat) return { values: colors };
    // Bytes are often declared as a wider type, and now and then as signed.
    if (type.size > 1) return { values: colors, white: Math.max(255, guessScale(largest(colors))) };
    const areBytes = !isText && channels.every((each) => each.type === TYPES.get("uchar"));
    if (!areBytes) for (let at = 0; at < colors.length; at++) if (colors[at] < 0) colors[at] += 256;
    return { values: colors, white: 255, areBytes };
  };
}

/** PCL's 0xAARRGGBB. A float holds it as its bits, or as its value if a script converted it. */
function addPacked(plan: Columns, property: Property, body: Body): () => StoredColors {
  const { isFloat, size } = property.type;
  // Opaque colours with much red are NaNs, whose bits would not survive being read as numbers.
  const isRaw = !body.isText && isFloat && size === 4;
  if (isRaw) property.type = UINT;
  const values = isFloat && !isRaw ? plan.add([property], Float64Array) : plan.add([property], Uint32Array);
  return () => {
    const words = isFloat ? wordsOf(values, body.warnings) : values;
    const colors = new Float32Array(4 * words.length);
    for (let row = 0; row < words.length; row++) {
      for (let channel = 0; channel < 3; channel++)
        colors[4 * row + channel] = (words[row] >>> (16 - 8 * channel)) & 255;
      colors[4 * row + 3] = words[row] >>> 24;
    }
    return { values: colors, white: 255 };
  };
}

/** `values` are floats, or their bits. As bits, colours are tiny or huge, and never whole numbers of 32 bits. */
function wordsOf(values: Float64Array | Uint32Array, warnings: string[]): Float32Array | Float64Array | Uint32Array {
  const floats = values instanceof Uint32Array ? new Float32Array(values.buffer) : values;
  if (floats.every((value) => Number.isInteger(value) && Math.abs(value) < 2 ** 32)) return floats;
  if (values instanceof Uint32Array) return values;
  const words = new Uint32Array(Float32Array.from(values).buffer);
  if (!values.includes(Number.NaN)) return words;
  warnings.push(
    advisory('Packed colours that are written as "nan" are lost, and drawn grey. Save the file as binary.'),
  );
  for (let row = 0; row < words.length; row++) if (Number.isNaN(values[row])) words[row] = 0xff808080;
  return words;
}

/** A field that is all zeros, alpha included, was never filled in. */
function isBlank(colors: Float32Array): boolean {
  return colors.every((value) => value === 0);
}

function fromHarmonics(colors: Float32Array): Float32Array {
  for (let at = 0; at < colors.length; at++) if ((at & 3) !== 3) colors[at] = 0.5 + SH_C0 * colors[at];
  return colors;
}

export function largest(colors: Float32Array): number {
  return colors.reduce((most, value, at) => ((at & 3) !== 3 && value > most ? value : most), 0);
}
