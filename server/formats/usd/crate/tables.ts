/** A crate file's structural sections, which everything else refers to by index. */

import type { Budget } from "../../../parsing/budget.js";
import { signature } from "../../../parsing/bytes.js";
import { Cursor } from "../../../parsing/cursor.js";
import { unreadable } from "../../../parsing/problems.js";
import { checkNesting, ITEM_BYTES } from "../parse-limits.js";
import { type Columns, compressedColumns, type PathTree, plainColumns } from "./columns.js";
import { readCompressed } from "./compression.js";
import { damaged, lookUp } from "./problems.js";

const WITH_COMPRESSED_TABLES = 4;
const [VERSION_AT, CONTENTS_OFFSET_AT, SECTION_NAME_BYTES] = [8, 16, 16];

export interface Path {
  index: number;
  parent?: Path;
  /** A prim's or property's name, or "{set=variant}". */
  name: string;
  depth: number;
  /** Without variant selections. */
  text: string;
}

export interface Tables extends Omit<Columns, "tree"> {
  file: Cursor;
  /** The minor version. The major one is 0. */
  version: number;
  tokens: string[];
  strings: string[];
  /** By index, with parents before their children in the map's order. */
  paths: Map<number, Path>;
}

export function readTables(bytes: Uint8Array, budget: Budget): Tables {
  const file = new Cursor(bytes);
  const [major, version, patch] = file.at(VERSION_AT).take(3);
  if (major !== 0) {
    throw unreadable(`This is version ${major}.${version}.${patch} of USD's crate format. Only 0.x is read.`);
  }
  const section = readContents(file.at(file.at(CONTENTS_OFFSET_AT).uint64()));
  const isCompressed = version >= WITH_COMPRESSED_TABLES;
  const tokens = readTokens(section("TOKENS"), isCompressed, budget);
  const { tree, ...columns } = isCompressed
    ? compressedColumns(section, budget)
    : plainColumns(section, version, budget);
  const strings = readStrings(section("STRINGS"), tokens);
  return { file, version, tokens, strings, ...columns, paths: buildPaths(tree, tokens, budget) };
}

function readContents(cursor: Cursor): (name: string) => Cursor {
  const starts = new Map<string, number>();
  for (let left = cursor.uint64(); left > 0; left--) {
    const [name] = signature(cursor.take(SECTION_NAME_BYTES), SECTION_NAME_BYTES).split("\0");
    starts.set(name, cursor.uint64());
    cursor.skip(8);
  }
  return (name) => {
    const start = starts.get(name);
    if (start === undefined) throw damaged(`it has no section ${name}`);
    return cursor.at(start);
  };
}

function readTokens(cursor: Cursor, isCompressed: boolean, budget: Budget): string[] {
  const count = cursor.uint64();
  const size = cursor.uint64();
  const bytes = isCompressed ? readCompressed(cursor, size, budget) : cursor.take(size);
  if (count > bytes.length) throw damaged("it has fewer tokens than it says");
  budget.spend(count * ITEM_BYTES);
  const text = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
  const tokens: string[] = [];
  for (let start = 0; tokens.length < count; ) {
    const end = bytes.indexOf(0, start);
    if (end < 0) throw damaged("it has fewer tokens than it says");
    tokens.push(text.toString("utf8", start, end));
    start = end + 1;
  }
  return tokens;
}

function readStrings(cursor: Cursor, tokens: string[]): string[] {
  const strings: string[] = [];
  for (let left = cursor.uint64(); left > 0; left--) strings.push(lookUp(tokens, cursor.uint32(), "token"));
  return strings;
}

function buildPaths({ indices, names, jumps }: PathTree, tokens: string[], budget: Budget): Map<number, Path> {
  const count = indices.length;
  budget.spend(2 * count * ITEM_BYTES);
  const paths = new Map<number, Path>();
  const awaitingSiblings: (Path | undefined)[] = [];
  let parent: Path | undefined;
  for (let at = 0; at < count; at++) {
    if (at > 0 && !parent) throw damaged("its paths do not form a tree");
    const path: Path = { index: indices[at], parent, name: "", depth: 0, text: "/" };
    if (parent) {
      path.name = lookUp(tokens, Math.abs(names[at]), "token");
      path.depth = parent.depth + 1;
      path.text = join(parent, path.name, names[at] < 0);
      checkNesting(path.depth);
    }
    paths.set(path.index, path);
    if (jumps[at] > 0) awaitingSiblings.push(parent);
    if (jumps[at] > 0 || jumps[at] === -1) parent = path;
    else if (jumps[at] < 0) parent = awaitingSiblings.pop();
  }
  return paths;
}

function join(parent: Path, name: string, isProperty: boolean): string {
  if (isProperty) return `${parent.text}.${name}`;
  if (name[0] === "{") return parent.text;
  return parent.depth === 0 || name[0] === "[" ? parent.text + name : `${parent.text}/${name}`;
}
