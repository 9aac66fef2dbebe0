import type { Column, Numbers } from "./body.js";
import { type Element, findScalar, type Property } from "./header.js";

/** Plans which properties of an element go to which arrays. The arrays are filled when the element is read. */
export class Columns {
  readonly columns = new Map<Property, Column>();

  constructor(readonly element: Element) {}

  /** The first of the sets of names that the element has in full. */
  find(spellings: string[][]): Property[] | undefined {
    const sets = spellings.map((names) => names.map((name) => findScalar(this.element, name)));
    return sets.find((set): set is Property[] => set.every(Boolean));
  }

  /** An array that holds these properties side by side. */
  add<T extends Numbers>(properties: Property[], Type: new (length: number) => T, stride = properties.length): T {
    return this.fill(new Type(stride * this.element.count), properties, stride);
  }

  /** The same, in an array that exists. */
  fill<T extends Numbers>(values: T, properties: Property[], stride = properties.length): T {
    for (const [offset, property] of properties.entries()) this.columns.set(property, { values, offset, stride });
    return values;
  }

  addFloats(spellings: string[][]): Float32Array | undefined {
    const properties = this.find(spellings);
    return properties && this.add(properties, Float32Array);
  }
}
