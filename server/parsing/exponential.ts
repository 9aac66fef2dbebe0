import { withWorkspace } from "./kernels.js";

/** Values are copied this many at a time, which the cache holds. */
const PIECE = 8192;

/** Replaces each x by eˣ, within a few units in the last place. x is held to ±87, so that only NaN is not finite. */
export function exponentiate(values: Float32Array): void {
  withWorkspace((space) => {
    const address = space.allocate(4 * PIECE);
    const scratch = new Float32Array(space.bytes.buffer, address, PIECE);
    for (let at = 0; at < values.length; at += PIECE) {
      const piece = values.subarray(at, at + PIECE);
      scratch.set(piece);
      space.kernels.exponentiate(address, piece.length);
      piece.set(scratch.subarray(0, piece.length));
    }
  });
}
