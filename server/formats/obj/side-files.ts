/** Lists what OBJ and MTL files refer to, without reading any geometry. */

import type { Reference, References } from "../../files/references.js";
import { checkNames } from "../../parsing/problems.js";
import { keyword } from "../../parsing/scanner.js";
import type { Mesh } from "../../scene/model.js";
import { addTilesAround } from "../face-tiles.js";
import { libraryReadings, readLibraries } from "./library.js";
import { toMaterial } from "./material.js";
import { Statements } from "./statements.js";
import { Values } from "./values.js";

const [F, V] = keyword("fv");
const VT = keyword("vt");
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
    const isLibrary = first !== V && first !== F && text.takeWord().trim().toLowerCase() === "mtllib";
    if (isLibrary) checkNames(lines.add(text.takeText()).size, "material files");
    else text.skipLine();
  }
  const names = new Set([...lines].flatMap(libraryReadings));
  return {
    named: [...names].map((name) => ({ readings: [name], isLibrary: true })),
    takesStandIn: true,
    tiles: [...tiles].sort((a, b) => a - b).slice(0, MAX_TILES),
  };
}

function readTiles(text: Statements, tiles: Set<number>): void {
  addTilesAround(text.value(), text.hasValue() ? text.number() : 0, tiles);
  text.skipLine();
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
