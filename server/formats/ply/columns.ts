import { decodeColors, guessScale } from "../surface/colors.js";
import type { Column, Numbers } from "./body.js";
import { type Element, findScalar, type Property } from "./header.js";

const COLOR_NAMES = [
  ["red", "green", "blue"],
  ["r", "g", "b"],
  ["diffuse_red", "diffuse_green", "diffuse_blue"],
  ["f_dc_0", "f_dc_1", "f_dc_2"],
];
/** The constant spherical harmonic, 1 / (2√π), by which a Gaussian splat's base colour is stored. */
const SH_C0 = 0.28209479177387814;

/** Plans which properties of an element go to which arrays. The arrays are filled when the element is read. */
export class Columns {
  readonly columns = new Map<Property, Column>();

  constructor(private readonly element: Element) {}

  /** The first of the sets of names that the element has in full. */
  find(spellings: string[][]): Property[] | undefined {
    const sets = spellings.map((names) => names.map((name) => findScalar(this.element, name)));
    return sets.find((set): set is Property[] => set.every(Boolean));
  }

  /** An array that holds these properties side by side. */
  add<T extends Numbers>(properties: Property[], Type: new (length: number) => T, stride = properties.length): T {
    const values = new Type(stride * this.element.count);
    for (const [offset, property] of properties.entries()) this.columns.set(property, { values, offset, stride });
    return values;
  }

  addFloats(spellings: string[][]): Float32Array | undefined {
    const properties = this.find(spellings);
    return properties && this.add(properties, Float32Array);
  }

  /** Returns a function to call after reading, for linear r, g, b, a. */
  addColors(): () => Float32Array | undefined {
    const rgb = this.find(COLOR_NAMES);
    if (!rgb) return () => undefined;
    const alpha = findScalar(this.element, "alpha", "a", "diffuse_alpha");
    const colors = this.add(alpha ? [...rgb, alpha] : rgb, Float32Array, 4);
    const [{ name, type }] = rgb;
    return () => {
      if (name === "f_dc_0") return decodeColors(fromHarmonics(colors), 1);
      // Nothing but zeros, alpha included, is a field that was never filled in.
      if (colors.every((value) => value === 0)) return undefined;
      if (type.isFloat) return decodeColors(colors);
      // Bytes are often declared as a wider type, and now and then as signed.
      if (type.size > 1) return decodeColors(colors, Math.max(255, guessScale(largest(colors))));
      for (let at = 0; at < colors.length; at++) if (colors[at] < 0) colors[at] += 256;
      return decodeColors(colors, 255);
    };
  }
}

function fromHarmonics(colors: Float32Array): Float32Array {
  for (let at = 0; at < colors.length; at++) if ((at & 3) !== 3) colors[at] = 0.5 + SH_C0 * colors[at];
  return colors;
}

function largest(colors: Float32Array): number {
  return colors.reduce((most, value, at) => ((at & 3) !== 3 && value > most ? value : most), 0);
}
