/**
 * What a file refers to, for a caller that must fetch side files before a model can be read.
 * Folder mode stores these records in its journal, so their keys must not be renamed.
 */

import { FIRST_TILE, isTiled, tileName } from "./udim.js";

export interface Reference {
  /** The file names that one reference may mean. The first that exists is used. */
  readings: string[];
  /** An MTL file, which has references of its own. */
  isLibrary?: boolean;
  /** A file in a model format, such as a USD layer, which may have references of its own. */
  isModel?: boolean;
}

export interface References {
  named: Reference[];
  /** If no library is found, the MTL file with the model's own name is used. */
  takesStandIn?: boolean;
  /** The tiles that the model's uvs touch. Its libraries cannot know which tiles of a texture are needed. */
  tiles?: number[];
}

/** Replaces each reference to a tiled texture with one for each of `tiles`. */
export function withTiles(references: Reference[], tiles = [FIRST_TILE]): Reference[] {
  return references.flatMap((reference) =>
    reference.readings.some(isTiled)
      ? tiles.map((tile) => ({ readings: reference.readings.map((name) => tileName(name, tile)) }))
      : reference,
  );
}

export function plainReferences(names: string[]): References {
  return { named: [...new Set(names)].map((name) => ({ readings: [name] })) };
}

export function modelReferences(models: string[], others: string[] = []): References {
  const named = plainReferences(models).named.map((reference) => ({ ...reference, isModel: true }));
  return { named: [...named, ...plainReferences(others).named] };
}
