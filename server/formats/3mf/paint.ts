/**
 * Slicers store a painted triangle as a tree in hexadecimal digits, read from the last. A digit's low two bits count the
 * sides that are cut, its high two name the corner that the cuts start from, and its children follow. In a leaf, the
 * high two bits are the extruder, or 3 to say that the following digits add to it.
 *
 *     bit     3   2      1   0
 *          | extruder |  cuts  |
 */

import { IndexList } from "../../mesh/index-list.js";
import { checkCount } from "../../parsing/problems.js";
import type { ReadState } from "./read-state.js";

const MAX_DEPTH = 64;
const DIGITS = Int8Array.from({ length: 256 }, (_, byte) => "0123456789abcdef".indexOf(lowerCase(byte)));

/** The trees of one mesh. A node is its digit, except that a leaf holds its whole extruder above the low two bits. */
export class PaintTrees {
  /** Depth first. Node 0 is the tree of every triangle with no paint. */
  readonly nodes = new IndexList();
  /** Each triangle's first node, up to the last that is painted. */
  readonly roots = new IndexList();
  /** The children still to come, at each depth. */
  private readonly waiting: number[] = [];

  constructor(private readonly state: ReadState) {
    this.nodes.push(0);
  }

  add(triangle: number, bytes: Uint8Array, start: number, end: number): void {
    while (start < end && bytes[end - 1] <= 0x20) end--;
    if (start === end) return;
    const root = this.nodes.length;
    if (this.read(bytes, start, end)) {
      while (this.roots.length < triangle) this.roots.push(0);
      this.roots.push(root);
    } else {
      this.nodes.length = root;
      this.state.warn("The paint of some triangles is damaged, so they are drawn unpainted.");
    }
  }

  /** False if the tree is cut off, or has something other than digits. */
  private read(bytes: Uint8Array, start: number, end: number): boolean {
    const { waiting, nodes, state } = this;
    let depth = 0;
    let at = end;
    waiting[0] = 1;
    while (depth >= 0) {
      const digit = at > start ? DIGITS[bytes[--at]] : -1;
      if (digit < 0) return false;
      waiting[depth]--;
      const cuts = digit & 3;
      if (cuts > 0) {
        if (digit >> 2 === 3) return false;
        nodes.push(digit);
        waiting[++depth] = cuts + 1;
        checkCount(depth, MAX_DEPTH, "levels in a triangle's paint", "Paint the model again.");
        for (let cut = 0; cut < cuts; cut++) state.countTriangle();
        continue;
      }
      let extruder = digit >> 2;
      for (let more = extruder === 3 ? 15 : 0; more === 15; extruder += more) {
        more = at > start ? DIGITS[bytes[--at]] : -1;
        if (more < 0) return false;
      }
      nodes.push(extruder << 2);
      while (depth >= 0 && waiting[depth] === 0) depth--;
    }
    return true;
  }
}

function lowerCase(byte: number): string {
  return String.fromCharCode(byte).toLowerCase();
}
