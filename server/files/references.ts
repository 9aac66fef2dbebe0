/** What a file refers to, for a caller that must fetch side files before a model can be read. */

import { FIRST_TILE, isTiled, tileName } from "./udim.js";

export interface Reference {
  /** Ways to read one name. The first that exists is meant. */
  readings: string[];
  /** An MTL file, which has references of its own. */
  isLibrary?: boolean;
}

export interface References {
  named: Reference[];
  /** If no library is found, the one that is named as the model stands in. */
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
