// Hidden-surface removal on one scan line.
//
// The line is cut into intervals wherever a span starts or ends. invW is linear along a span, so a span that is nearest
// at both ends of an interval is nearest throughout it. Only where spans intersect is each sample depth-tested.
//
//   span A      ├───────────────────┤
//   span B              ├───────────────────┤
//   intervals   │   A   │  A or B   │   B   │

import { Cell } from "../film/cell";
import { SampleBuffer } from "../film/sample-buffer";
import { create } from "../math/arena";
import { Ints, List, unassigned } from "../math/arrays";
import { createSampleBits, SampleBits } from "./bits";

@unmanaged
class Span {
  from: i32;
  to: i32;
  triangle: i32;
  /** Links, as indices: the next span that starts at the same sample, and the next active span. −1 ends a list. */
  nextStarting: i32;
  nextActive: i32;
  invW: f32;
  perSample: f32;

  @inline invWAt(sample: i32): f32 {
    return this.invW + this.perSample * f32(sample - this.from);
  }

  /** At equal depth the earlier triangle wins, as in the other engines. */
  @inline isNearer(sample: i32, invW: f32, triangle: i32): bool {
    const own = this.invWAt(sample);
    return own > invW || (own === invW && this.triangle < triangle);
  }
}

const CELL_BYTES = i32(offsetof<Cell>());
const TRIANGLE_OFFSET: usize = offsetof<Cell>("triangles") - offsetof<Cell>("invW");

@unmanaged
export class Spans {
  list: List<Span>;
  starts: SampleBits;
  firstStarting: Ints;
  /** The address of the invW of the line's first sample. */
  line: usize;
  /** Whether all four samples of a cell are on this line, as at one sample a pixel. Otherwise only one is. */
  isPacked: bool;

  @inline add(from: i32, to: i32, triangle: i32, invW: f32, perSample: f32): void {
    const span = this.list.push();
    span.from = from;
    span.to = to;
    span.triangle = triangle;
    span.invW = invW;
    span.perSample = perSample;
    span.nextStarting = this.firstStarting[from];
    this.firstStarting[from] = this.list.length - 1;
    this.starts.set(from);
  }

  /** Writes what is in front to one lane of a row of cells, or to all lanes if `isPacked`, and forgets the spans. */
  writeNearest(samples: SampleBuffer, row: i32, lane: i32): void {
    this.line = changetype<usize>(samples.cell(0, row)) + offsetof<Cell>("invW") + 4 * usize(lane);
    const list = this.list;
    let active = -1;
    let nextStart = this.starts.takeFirst(0);
    for (let from = nextStart; from < this.starts.length; ) {
      if (from === nextStart) {
        for (let i = this.firstStarting[from]; i >= 0; i = list[i].nextStarting) {
          list[i].nextActive = active;
          active = i;
        }
        this.firstStarting[from] = -1;
        nextStart = this.starts.takeFirst(from);
      }
      let to = nextStart;
      for (let i = active; i >= 0; i = list[i].nextActive) to = min(to, list[i].to);
      this.writeInterval(active, from, to);
      active = this.dropEnded(active, to);
      from = active >= 0 ? to : nextStart;
    }
    list.length = 0;
  }

  @inline private dropEnded(active: i32, sample: i32): i32 {
    let kept = -1;
    for (let i = active; i >= 0; ) {
      const span = this.list[i];
      const next = span.nextActive;
      span.nextActive = kept;
      kept = span.to > sample ? i : kept;
      i = next;
    }
    return kept;
  }

  @inline private writeInterval(active: i32, from: i32, to: i32): void {
    let frontAtStart = this.list[active];
    let frontAtEnd = frontAtStart;
    for (let i = frontAtStart.nextActive; i >= 0; i = this.list[i].nextActive) {
      const span = this.list[i];
      if (span.isNearer(from, frontAtStart.invWAt(from), frontAtStart.triangle)) frontAtStart = span;
      if (span.isNearer(to - 1, frontAtEnd.invWAt(to - 1), frontAtEnd.triangle)) frontAtEnd = span;
    }
    if (frontAtStart === frontAtEnd) this.write(frontAtStart, from, to);
    else for (let i = active; i >= 0; i = this.list[i].nextActive) this.writeWhereNearer(this.list[i], from, to);
  }

  @inline private addressOf(sample: i32): usize {
    return this.line + usize(this.isPacked ? (sample >> 2) * CELL_BYTES + 4 * (sample & 3) : sample * CELL_BYTES);
  }

  @inline private write(span: Span, from: i32, to: i32): void {
    const triangle = span.triangle;
    const perSample = span.perSample;
    for (let sample = from, invW = span.invWAt(from); sample < to; sample++, invW += perSample) {
      const address = this.addressOf(sample);
      store<f32>(address, invW);
      store<i32>(address, triangle, TRIANGLE_OFFSET);
    }
  }

  private writeWhereNearer(span: Span, from: i32, to: i32): void {
    for (let sample = from; sample < to; sample++) {
      const address = this.addressOf(sample);
      if (span.isNearer(sample, load<f32>(address), load<i32>(address, TRIANGLE_OFFSET)))
        this.write(span, sample, sample + 1);
    }
  }
}

export function createSpans(samplesAcross: i32, isPacked: bool): Spans {
  const spans = create<Spans>();
  spans.list = create<List<Span>>();
  spans.starts = createSampleBits(samplesAcross);
  spans.firstStarting = unassigned(samplesAcross);
  spans.isPacked = isPacked;
  return spans;
}
