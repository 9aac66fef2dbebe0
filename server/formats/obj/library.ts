/** Finds the MTL files of a model, and the definition behind each material's name. */

import { referenceSpellings } from "../../files/spellings.js";
import { checkCount, checkNames, quoteAll, WHERE_FILES_GO } from "../../parsing/problems.js";
import { quote } from "../../scene/errors.js";
import type { ReadContext } from "../format.js";
import { Statements, withoutComment } from "./statements.js";

export interface Definition {
  /** The name of the MTL file, as it was sent. */
  fileName: string;
  /** The text after each keyword, by the keyword in lower case. */
  statements: Map<string, string>;
  /** A material with tiled textures has a copy of its definition for each tile. */
  tile?: number;
}

type File = { name: string; bytes: Uint8Array };

/** What exporters write after "usemtl" for faces that have no material. */
const PLACEHOLDER = /^(|\(null\)|null|none|default)$/i;
/** Far more than the format has keywords. */
const MAX_STATEMENTS = 256;
/** Over all the materials of a model. Each is a pair of strings on the heap. */
const MAX_KEPT_STATEMENTS = 4_000_000;
/** Each name outside ASCII has a dozen spellings or more. */
const MAX_RESPELLED_NAMES = 2000;
const MAX_RESPELLED_LENGTH = 128;

/** The definition for each of `names`, where there is one. */
export function findDefinitions(
  names: string[],
  references: Set<string>,
  context: ReadContext,
  warnings: string[],
): (Definition | undefined)[] {
  const { files, missing } = findFiles(references, context);
  const library = readLibraries(files);
  const loose = new Map([...library].map(([name, definition]) => [looseName(name), definition]));
  const respelled = names.length + library.size <= MAX_RESPELLED_NAMES ? matchAcrossEncodings(library) : undefined;
  const found = names.map(
    (name) => library.get(name) ?? library.get(withoutComment(name)) ?? loose.get(looseName(name)) ?? respelled?.(name),
  );

  if (missing.length > 0) {
    const remedy =
      files.length > 0 && references.size === missing.length
        ? `${quote(files[0].name)} is used instead.`
        : WHERE_FILES_GO;
    warnings.push(`The material file ${quoteAll(missing)} is missing. ${remedy}`);
  }
  const named = names.filter((name) => !PLACEHOLDER.test(name));
  // If the OBJ uses one material and the MTL defines one, they match whatever their names.
  if (library.size === 1 && named.length <= 1 && !found.some(Boolean)) {
    const [only] = library.values();
    return names.map((name) => (named.length === 0 || name === named[0] ? only : undefined));
  }
  const unknown = names.filter((name, at) => !found[at] && !PLACEHOLDER.test(name));
  if (unknown.length > 0 && missing.length === 0) {
    warnings.push(`No material file defines ${quoteAll(unknown)}, so a plain material is used.`);
  }
  return found;
}

/** For an OBJ and an MTL of which only one was saved again as UTF-8. */
function matchAcrossEncodings(library: Map<string, Definition>): (name: string) => Definition | undefined {
  let bySpelling: Map<string, Definition> | undefined;
  return (name) => {
    bySpelling ??= new Map(
      [...library].flatMap(([key, definition]) => spellingsOf(key).map((each) => [each, definition])),
    );
    return (
      bySpelling.get(name) ??
      spellingsOf(name)
        .map((each) => library.get(each))
        .find(Boolean)
    );
  };
}

function spellingsOf(name: string): string[] {
  return name.length <= MAX_RESPELLED_LENGTH ? referenceSpellings(name) : [];
}

function findFiles(references: Set<string>, context: ReadContext): { files: File[]; missing: string[] } {
  const files = new Map<string, File>();
  const missing: string[] = [];
  for (const line of references) {
    const bare = withoutComment(line);
    const whole = context.sideFile(line) ?? context.sideFile(bare);
    if (whole) files.set(whole.name, whole);
    else {
      for (const name of splitNames(bare, (word) => context.sideFile(word) !== undefined)) {
        const file = context.sideFile(name);
        if (file) files.set(file.name, file);
        else checkNames(missing.push(name), "material files");
      }
    }
  }
  const standIn = files.size === 0 ? findStandIn(context) : undefined;
  return { files: standIn ? [standIn] : [...files.values()], missing };
}

/** Every name that `findFiles` may try for one "mtllib" line. */
export function libraryReadings(line: string): string[] {
  const bare = withoutComment(line);
  return [line, bare, ...splitNames(bare, () => false), ...splitNames(bare, () => true)].filter(Boolean);
}

/** A space may part two names or be inside one. Quotes or the extension say which, or else the files sent do. */
function splitNames(line: string, exists: (name: string) => boolean): string[] {
  if (line.startsWith('"')) return line.split('"').filter((name) => name.trim() !== "");
  const names = line.split(/(?<=\.mtl)\s+/i).filter(Boolean);
  const words = line.split(/\s+/);
  return names.length === 1 && words.every(exists) ? words : names;
}

/** Files get renamed, and the name inside the OBJ stays. The only MTL, or the one named as the model, is meant. */
function findStandIn(context: ReadContext): File | undefined {
  const sent = context.fileNames.filter((name) => /\.mtl$/i.test(name));
  const stem = (name: string): string => name.toLowerCase().replace(/(\.obj)?(\.mtl)?$/, "");
  const name = sent.length === 1 ? sent[0] : sent.find((each) => stem(each) === stem(context.name));
  return name === undefined ? undefined : context.sideFile(name);
}

export function readLibraries(files: File[]): Map<string, Definition> {
  const library = new Map<string, Definition>();
  let kept = 0;
  const count = () => checkCount(++kept, MAX_KEPT_STATEMENTS, "material statements", "Use fewer materials.");
  for (const file of files) readLibrary(file, library, count);
  return library;
}

/** As the specification says, the first file to define a name wins. */
function readLibrary(file: File, library: Map<string, Definition>, count: () => void): void {
  const text = new Statements(file.bytes);
  let statements: Map<string, string> | undefined;
  while (text.next()) {
    const word = text.takeWord().trim().toLowerCase();
    const rest = text.takeText();
    if (word === "newmtl") {
      statements = new Map();
      if ((library.get(rest)?.fileName ?? file.name) === file.name)
        library.set(rest, { fileName: file.name, statements });
      checkNames(library.size, "materials");
    } else if (statements && statements.size < MAX_STATEMENTS) {
      count();
      statements.set(word, rest);
    }
  }
}

function looseName(name: string): string {
  return withoutComment(name)
    .normalize()
    .toLowerCase()
    .replaceAll('"', "")
    .replace(/[\s_]+/g, " ");
}
