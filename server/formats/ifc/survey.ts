/** What is read from a file's entities, and not from web-ifc's meshes. */

import { checkCount, checkParts, unreadable } from "../../parsing/problems.js";
import type { Entities } from "./entities.js";

const MAX_NESTING = 64;

/** The places of attributes in their entities. */
const PROJECT_UNITS = 8;
const PRODUCT_SHAPE = 6;
const SHAPE_REPRESENTATIONS = 2;
const REPRESENTATION_IDENTIFIER = 1;
const REPRESENTATION_ITEMS = 3;
const MAPPING_SOURCE = 0;
const MAPPED_REPRESENTATION = 1;

/** Volumes that stand for empty space. */
const VOIDS = [
  "IFCSPACE",
  "IFCSPATIALZONE",
  "IFCEXTERNALSPATIALELEMENT",
  "IFCFEATUREELEMENTSUBTRACTION",
  "IFCVIRTUALELEMENT",
];

const PREFIXES: Record<string, number> = { "": 1, KILO: 1e3, DECI: 0.1, CENTI: 0.01, MILLI: 1e-3, MICRO: 1e-6 };

export interface Product {
  id: number;
  /** Whether it is meant to have surfaces, as opposed to only an axis or a plan symbol. */
  hasBody: boolean;
}

/** The products to draw. Mapped items are counted first, since web-ifc expands them without limit. */
export function listProducts(entities: Entities): Product[] {
  const voids = new Set(VOIDS.flatMap((type) => entities.ofType(type)));
  const countItems = itemCounter(entities);
  const products: Product[] = [];
  let items = 0;
  for (const id of entities.ofType("IFCPRODUCT")) {
    const [shape] = entities.references(id, PRODUCT_SHAPE);
    const representations = entities.references(shape, SHAPE_REPRESENTATIONS);
    // An opening is not drawn, but it is expanded to cut its wall.
    for (const representation of representations) items += countItems(representation);
    checkParts(items);
    if (voids.has(id) || representations.length === 0) continue;
    const hasBody = representations.some((each) => entities.text(each, REPRESENTATION_IDENTIFIER) === "BODY");
    products.push({ id, hasBody });
  }
  return products;
}

/** Counts a representation's items, with each mapped item replaced by those that it places. */
function itemCounter(entities: Entities): (representation: number) => number {
  const mapped = new Set(entities.ofType("IFCMAPPEDITEM"));
  const counts = new Map<number, number>();
  const open = new Set<number>();
  const count = (representation: number): number => {
    const known = counts.get(representation);
    if (known !== undefined) return known;
    if (open.has(representation)) throw unreadable(`The representation #${representation} contains itself.`);
    open.add(representation);
    checkCount(open.size, MAX_NESTING, "levels of mapped items", "Nest them less deeply.");
    let total = 0;
    for (const item of entities.references(representation, REPRESENTATION_ITEMS)) {
      const [map] = mapped.has(item) ? entities.references(item, MAPPING_SOURCE) : [];
      total += map ? Math.max(1, count(entities.references(map, MAPPED_REPRESENTATION)[0])) : 1;
    }
    open.delete(representation);
    counts.set(representation, total);
    return total;
  };
  return count;
}

/** The project's unit of length. Attributes are counted from the end, since web-ifc drops a derived one at the start. */
export function metersPerUnit(entities: Entities): number | undefined {
  const [assignment] = entities.references(entities.ofType("IFCPROJECT")[0], PROJECT_UNITS);
  const unit = entities.references(assignment, 0).find((id) => entities.text(id, -3) === "LENGTHUNIT");
  return unit === undefined ? undefined : metersIn(entities, unit, 0);
}

/** A unit is the metre with a prefix, or a multiple of another unit. */
function metersIn(entities: Entities, unit: number, depth: number): number | undefined {
  if (entities.text(unit, -1) === "METRE") return PREFIXES[entities.text(unit, -2)];
  const [measure] = entities.references(unit, -1);
  const base = depth < MAX_NESTING && measure && metersIn(entities, entities.references(measure, 1)[0], depth + 1);
  return base ? base * Number(entities.text(measure, 0)) : undefined;
}
