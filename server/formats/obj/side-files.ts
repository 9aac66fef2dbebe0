/** Lists what OBJ and MTL files refer to, without reading any geometry. */

import type { Reference, References } from "../../files/references.js";
import { checkNames } from "../../parsing/problems.js";
import { RowFormat, type RowValues } from "../../parsing/rows.js";
import { keyword } from "../../parsing/scanner.js";
import type { Mesh } from "../../scene/model.js";
import { addTilesAround } from "../face-tiles.js";
import { libraryReadings, readLibraries } from "./library.js";
import { toMaterial } from "./material.js";
import { Statements } from "./statements.js";
import { Values } from "./values.js";
import { UV_ROW, UVW_ROW } from "./vertices.js";

const [F, N, V] = keyword("fnv");
const VT = keyword("vt");
const [VERTEX_LINE, NORMAL_LINE, FACE_LINE] = ["v", "vn", "f"].map((word) => new RowFormat(`${word} %l`));
/** Ten full rows, and few enough that stray uvs do not take a model past the limit on files. */
const MAX_TILES = 100;
/** A material takes all of its maps only on a mesh with uvs. */
const MAPPED_MESH: Mesh = { positions: new Float32Array(), uvs: new Float32Array() };

export function objReferences(bytes: Uint8Array): References {
  const text = new Statements(bytes);
  const lines = new Set<string>();
  const tiles = new Set<number>();
  while (text.next()) {
    if (text.accept(VT)) {
      readTiles(text, tiles);
      continue;
    }
    const first = text.bytes[text.position];
    if (first === F) skipLines(text, FACE_LINE);
    else if (first === V) skipLines(text, text.bytes[text.position + 1] === N ? NORMAL_LINE : VERTEX_LINE);
    else if (text.takeWord().trim().toLowerCase() === "mtllib")
      checkNames(lines.add(text.takeText()).size, "material files");
    else text.skipLine();
  }
  const names = new Set([...lines].flatMap(libraryReadings));
  return {
    named: [...names].map((name) => ({ readings: [name], isLibrary: true })),
    takesStandIn: true,
    tiles: [...tiles].sort((a, b) => a - b).slice(0, MAX_TILES),
  };
}

/** Skips this line, and those that follow and start alike. */
function skipLines(text: Statements, format: RowFormat): void {
  text.skipLine();
  if (text.mayStartRun(false)) text.readRun({ format, maxRows: Infinity, take: () => {} });
}

function readTiles(text: Statements, tiles: Set<number>): void {
  addTilesAround(text.value(), text.hasValue() ? text.number() : 0, tiles);
  const format = text.hasValue() ? UVW_ROW : UV_ROW;
  text.skipLine();
  if (!text.mayStartRun(true)) return;
  const take = ({ decimals }: RowValues): void => {
    for (let at = 0; at < decimals.length; at += 2) addTilesAround(decimals[at], decimals[at + 1], tiles);
  };
  text.readRun({ format, maxRows: Infinity, take });
}

/** Makes each material, and notes the images that it asks for. */
export function libraryReferences(bytes: Uint8Array): References {
  const library = readLibraries([{ name: "", bytes }]);
  const asked = new Map<string, Reference>();
  const find = (readings: string[]): undefined => void asked.set(readings.join("\n"), { readings });
  for (const definition of library.values())
    toMaterial(new Values(definition, { find, findOptional: find }, []), MAPPED_MESH);
  return { named: [...asked.values()] };
}
