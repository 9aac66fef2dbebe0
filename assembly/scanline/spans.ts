// Hidden surfaces on one scan line.
//
// The line is cut wherever a span starts or ends. Nearness is linear along a span, so a span that is alone in a piece,
// or in front at both its ends, is in front all through it. Only where spans cross is each sample tested.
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
  /** The next span that starts at the same sample, and the next that is open with this one. */
  nextStarting: i32;
  nextOpen: i32;
  nearness: f32;
  perSample: f32;

  @inline nearnessAt(sample: i32): f32 {
    return this.nearness + this.perSample * f32(sample - this.from);
  }

  /** At equal depth the earlier triangle wins, as in the other engines. */
  @inline hides(sample: i32, nearness: f32, triangle: i32): bool {
    const own = this.nearnessAt(sample);
    return own > nearness || (own === nearness && this.triangle < triangle);
  }
}

const CELL_BYTES = i32(offsetof<Cell>());
const TO_TRIANGLE: usize = offsetof<Cell>("triangles") - offsetof<Cell>("invW");

@unmanaged
export class Spans {
  list: List<Span>;
  starts: SampleBits;
  firstStarting: Ints;
  /** The line's Z-buffer: its first sample's nearness, and whether a cell holds four of its samples or one. */
  line: usize;
  isPacked: bool;

  @inline add(from: i32, to: i32, triangle: i32, nearness: f32, perSample: f32): void {
    const span = this.list.push();
    span.from = from;
    span.to = to;
    span.triangle = triangle;
    span.nearness = nearness;
    span.perSample = perSample;
    span.nextStarting = this.firstStarting[from];
    this.firstStarting[from] = this.list.length - 1;
    this.starts.set(from);
  }

  /** Writes what is in front to one lane of a row of cells, or to all lanes if `isPacked`, and forgets the spans. */
  resolve(samples: SampleBuffer, row: i32, lane: i32): void {
    this.line = changetype<usize>(samples.cell(0, row)) + offsetof<Cell>("invW") + 4 * usize(lane);
    const list = this.list;
    let open = -1;
    let nextStart = this.starts.takeFirst(0);
    for (let from = nextStart; from < this.starts.length; ) {
      if (from === nextStart) {
        for (let i = this.firstStarting[from]; i >= 0; i = list[i].nextStarting) {
          list[i].nextOpen = open;
          open = i;
        }
        this.firstStarting[from] = -1;
        nextStart = this.starts.takeFirst(from);
      }
      let to = nextStart;
      for (let i = open; i >= 0; i = list[i].nextOpen) to = min(to, list[i].to);
      this.resolvePiece(open, from, to);
      open = this.closeAt(open, to);
      from = open >= 0 ? to : nextStart;
    }
    list.length = 0;
  }

  @inline private closeAt(open: i32, sample: i32): i32 {
    let kept = -1;
    for (let i = open; i >= 0; ) {
      const span = this.list[i];
      const next = span.nextOpen;
      span.nextOpen = kept;
      kept = span.to > sample ? i : kept;
      i = next;
    }
    return kept;
  }

  @inline private resolvePiece(open: i32, from: i32, to: i32): void {
    let frontAtStart = this.list[open];
    let frontAtEnd = frontAtStart;
    for (let i = frontAtStart.nextOpen; i >= 0; i = this.list[i].nextOpen) {
      const span = this.list[i];
      if (span.hides(from, frontAtStart.nearnessAt(from), frontAtStart.triangle)) frontAtStart = span;
      if (span.hides(to - 1, frontAtEnd.nearnessAt(to - 1), frontAtEnd.triangle)) frontAtEnd = span;
    }
    if (frontAtStart === frontAtEnd) this.write(frontAtStart, from, to);
    else for (let i = open; i >= 0; i = this.list[i].nextOpen) this.writeWhereNearer(this.list[i], from, to);
  }

  @inline private addressOf(sample: i32): usize {
    return this.line + usize(this.isPacked ? (sample >> 2) * CELL_BYTES + 4 * (sample & 3) : sample * CELL_BYTES);
  }

  @inline private write(span: Span, from: i32, to: i32): void {
    const triangle = span.triangle;
    const perSample = span.perSample;
    for (let sample = from, nearness = span.nearnessAt(from); sample < to; sample++, nearness += perSample) {
      const address = this.addressOf(sample);
      store<f32>(address, nearness);
      store<i32>(address, triangle, TO_TRIANGLE);
    }
  }

  private writeWhereNearer(span: Span, from: i32, to: i32): void {
    for (let sample = from; sample < to; sample++) {
      const address = this.addressOf(sample);
      if (span.hides(sample, load<f32>(address), load<i32>(address, TO_TRIANGLE))) this.write(span, sample, sample + 1);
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
