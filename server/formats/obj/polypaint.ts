/** ZBrush's vertex colours: "#MRGB" comments after the vertices, with MMRRGGBB in hex for each. MM is a mask. */

import { IndexList } from "../../mesh/index-list.js";
import { decodeColors } from "../../mesh/surface/colors.js";
import { keyword } from "../../parsing/scanner.js";
import { advisory } from "../../scene/warnings.js";
import type { Statements } from "./statements.js";

const MRGB = keyword("#mrgb");
const WHITE = 0xffffff;
const DIGITS = 8;
/** The value of each byte as a hexadecimal digit, or −1. */
const HEX = Int8Array.from({ length: 256 }, (_, byte) =>
  "0123456789abcdef".indexOf(String.fromCharCode(byte).toLowerCase()),
);

export class Polypaint {
  private readonly colors = new IndexList();
  /** For each run of lines with no vertex between them: its first colour, and how many vertices come before it. */
  private readonly blockStarts = new IndexList();
  private readonly blockVertices = new IndexList();
  private lastVertexCount = -1;
  private isDamaged = false;

  /** Reads the comment that `text` is at, if it holds colours. */
  read(text: Statements, vertexCount: number): void {
    if (!text.accept(MRGB)) return;
    if (vertexCount !== this.lastVertexCount) {
      this.blockStarts.push(this.colors.length);
      this.blockVertices.push(vertexCount);
      this.lastVertexCount = vertexCount;
    }
    let digits = 0;
    for (let value = 0; !text.atLineEnd(); text.position++) {
      const digit = HEX[text.bytes[text.position]];
      if (digit < 0) break;
      value = (value << 4) | digit;
      if (++digits % DIGITS === 0) this.colors.push(value & WHITE);
    }
    if (digits % DIGITS !== 0 || !text.atLineEnd()) this.isDamaged = true;
  }

  /** Linear colours for `vertexCount` vertices, over those that "v" gave. ZBrush writes white for an unpainted model. */
  apply(given: Float32Array | undefined, vertexCount: number, warnings: string[]): Float32Array | undefined {
    const colors = this.colors.view();
    if (colors.length !== vertexCount && (this.isDamaged || !this.blocksFit())) {
      warnings.push(advisory("The #MRGB colours are left out, because they are damaged or outnumber the vertices."));
      return given;
    }
    if (colors.every((color) => color === WHITE)) return given;
    const bytes = new Float32Array(4 * vertexCount).fill(Number.NaN);
    const blocks = colors.length === vertexCount ? [{ start: 0, end: vertexCount, firstVertex: 0 }] : this.blocks();
    for (const { start, end, firstVertex } of blocks) {
      for (let at = start, to = 4 * firstVertex; at < end; at++, to += 4) {
        bytes[to] = colors[at] >> 16;
        bytes[to + 1] = (colors[at] >> 8) & 0xff;
        bytes[to + 2] = colors[at] & 0xff;
        given?.fill(1, to, to + 3);
      }
    }
    const painted = decodeColors(bytes, 255);
    return given ? painted.map((value, at) => value * given[at]) : painted;
  }

  private blocksFit(): boolean {
    for (const { firstVertex } of this.blocks()) if (firstVertex < 0) return false;
    return true;
  }

  /** Where only some objects are painted, a block colours the vertices just before it. */
  private *blocks(): Generator<{ start: number; end: number; firstVertex: number }> {
    const [starts, vertices] = [this.blockStarts.view(), this.blockVertices.view()];
    for (const [block, start] of starts.entries()) {
      const end = starts[block + 1] ?? this.colors.length;
      yield { start, end, firstVertex: vertices[block] - (end - start) };
    }
  }
}
