/** The sections that are tables of integers. They are compressed columns from version 0.4, and plain records before. */

import type { Budget } from "../../../parsing/budget.js";
import { dataView } from "../../../parsing/bytes.js";
import type { Cursor } from "../../../parsing/cursor.js";
import { ITEM_BYTES } from "../parse-limits.js";
import { readCompressed, readIntegers } from "./compression.js";
import { damaged } from "./problems.js";

const [HAS_CHILD, HAS_SIBLING, IS_PROPERTY] = [1, 2, 4];

type Sections = (name: string) => Cursor;

/** Depth first. */
export interface PathTree {
  indices: ArrayLike<number>;
  /** Tokens, negated for properties. */
  names: ArrayLike<number>;
  /** −2 at a last leaf, −1 before a child, 0 before a sibling, and positive for both. */
  jumps: ArrayLike<number>;
}

export interface Columns {
  /** Each field's name as a token, and its value's eight-byte representation. */
  fieldNames: Int32Array;
  fieldValues: DataView;
  /** Runs of fields, each ended by −1. */
  fieldSets: Int32Array;
  specs: { paths: Int32Array; fieldSets: Int32Array; types: Int32Array };
  tree: PathTree;
}

export function compressedColumns(section: Sections, budget: Budget): Columns {
  const [fields, fieldSets, specs, paths] = ["FIELDS", "FIELDSETS", "SPECS", "PATHS"].map(section);
  const columns = (cursor: Cursor, width: number): Int32Array[] => {
    const count = cursor.uint64();
    return Array.from({ length: width }, () => readIntegers(cursor, count, budget));
  };
  const [fieldNames] = columns(fields, 1);
  const fieldValues = readCompressed(fields, 8 * fieldNames.length, budget);
  if (fieldValues.length !== 8 * fieldNames.length) throw damaged("some fields have no value");
  const [specPaths, specFields, types] = columns(specs, 3);
  paths.skip(8);
  const [indices, names, jumps] = columns(paths, 3);
  return {
    fieldNames,
    fieldValues: dataView(fieldValues),
    fieldSets: columns(fieldSets, 1)[0],
    specs: { paths: specPaths, fieldSets: specFields, types },
    tree: { indices, names, jumps },
  };
}

export function plainColumns(section: Sections, version: number, budget: Budget): Columns {
  const columns = (name: string, width: number): Int32Array[] => {
    const cursor = section(name);
    const count = cursor.uint64();
    const view = dataView(cursor.take(4 * width * count));
    budget.spend(view.byteLength);
    return Array.from({ length: width }, (_, column) =>
      new Int32Array(count).map((_, row) => view.getInt32(4 * (width * row + column), true)),
    );
  };
  // Fields start with an unused word, and in version 0.0 so do specs and paths.
  const padding = version === 0 ? 1 : 0;
  const [, fieldNames, low, high] = columns("FIELDS", 4);
  const values = new Int32Array(2 * low.length).map((_, at) => (at & 1 ? high : low)[at >> 1]);
  const [paths, fieldSets, types] = columns("SPECS", padding + 3).slice(padding);
  return {
    fieldNames,
    fieldValues: new DataView(values.buffer),
    fieldSets: columns("FIELDSETS", 1)[0],
    specs: { paths, fieldSets, types },
    tree: plainTree(section("PATHS"), padding, budget),
  };
}

function plainTree(cursor: Cursor, padding: number, budget: Budget): PathTree {
  const [indices, names, jumps]: number[][] = [[], [], []];
  cursor.skip(8);
  for (let awaited = 1; awaited > 0; awaited--) {
    budget.spend(ITEM_BYTES);
    cursor.skip(4 * padding);
    const [index, name, bits] = [cursor.uint32(), cursor.uint32(), cursor.uint32()];
    const [child, sibling] = [bits & HAS_CHILD ? 1 : 0, bits & HAS_SIBLING ? 1 : 0];
    // The sibling's offset, which is just where the child's descendants end.
    if (child && sibling) cursor.skip(8);
    awaited += child + sibling;
    indices.push(index);
    names.push(bits & IS_PROPERTY ? -name : name);
    jumps.push(child + 2 * sibling - 2);
  }
  return { indices, names, jumps };
}
