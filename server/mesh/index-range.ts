import { withWorkspace } from "../parsing/kernels.js";

/** Few enough to stay in the cache. */
const INDICES_A_PIECE = 8192;

export function areAllBelow(indices: Uint32Array, count: number): boolean {
  return withWorkspace((space) => {
    const address = space.allocate(4 * INDICES_A_PIECE);
    for (let at = 0; at < indices.length; at += INDICES_A_PIECE) {
      const piece = indices.subarray(at, at + INDICES_A_PIECE);
      space.words.set(piece, address / 4);
      if (space.kernels.highestIndex(address, piece.length) >= count) return false;
    }
    return true;
  });
}
