import { cached } from "../../parsing/cached.js";
import { unreadable } from "../../parsing/problems.js";
import { RowFormat, type RowValues } from "../../parsing/rows.js";
import { keyword, type Scanner } from "../../parsing/scanner.js";
import { Body, type Column } from "./body.js";

const [HASH] = keyword("#");
const MAX_RUN_WIDTH = 64;

/** A row may span lines, or have extra values at the end of its line. One that does both is misaligned. */
export class TextBody extends Body {
  readonly isText = true;
  private rowStart = 0;
  private hasWrapped = false;
  private readonly formats = new Map<string, RowFormat>();

  constructor(private readonly text: Scanner) {
    super();
  }

  protected override startRow(): void {
    while (this.text.peek() === HASH) this.text.skipLine();
    this.rowStart = this.text.position;
    this.hasWrapped = false;
  }

  protected override endRow(): void {
    if (this.text.atLineEnd()) return;
    if (this.hasWrapped) {
      this.text.position = this.rowStart;
      throw unreadable(`Line ${this.text.line()} has fewer numbers than the header says it should.`);
    }
    this.text.skipLine();
  }

  protected override readScalarRun(columns: (Column | undefined)[], firstRow: number, maxRows: number): number {
    if (columns.length > MAX_RUN_WIDTH || !this.text.mayStartRun(true)) return 0;
    return this.readRun(`%f${" %f".repeat(columns.length - 1)}%n`, maxRows, ({ decimals }, rowsBefore) => {
      columns.forEach((column, at) => {
        if (column) copyColumn(decimals.subarray(at), columns.length, column, firstRow + rowsBefore);
      });
    });
  }

  protected override readIndexRun(width: number, maxRows: number, take: (indices: Uint32Array) => void): number {
    if (width === 0 || width > MAX_RUN_WIDTH || !this.text.mayStartRun(false)) return 0;
    return this.readRun(`${width}${" %i".repeat(width)}%n`, maxRows, ({ i }) => take(i));
  }

  private readRun(row: string, maxRows: number, use: (values: RowValues, rowsBefore: number) => void): number {
    let rows = 0;
    const take = (values: RowValues): void => {
      use(values, rows);
      rows += values.count;
    };
    this.text.readRun({ format: cached(this.formats, row, () => new RowFormat(row)), maxRows, take });
    return rows;
  }

  protected remaining(): number {
    return this.text.bytes.length - this.text.position;
  }

  protected leastBytes(): number {
    return 1;
  }

  protected number(): number {
    if (this.text.atLineEnd()) this.hasWrapped = true;
    return this.text.number();
  }

  protected skip(): void {
    if (this.text.atLineEnd()) this.hasWrapped = true;
    if (!this.text.hasWord()) throw this.text.unexpected("a number");
    this.text.skipWord();
  }

  protected place(): string {
    return `line ${this.text.line()}`;
  }
}

function copyColumn(source: Float64Array, step: number, { values, offset, stride }: Column, firstRow: number): void {
  for (let from = 0, to = offset + firstRow * stride; from < source.length; from += step, to += stride) {
    values[to] = source[from];
  }
}
