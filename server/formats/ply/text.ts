import { unreadable } from "../../parsing/problems.js";
import { keyword, type Scanner } from "../../parsing/scanner.js";
import { Body } from "./body.js";

const [HASH] = keyword("#");

/** A row may span lines, or have extra values at the end of its line. One that does both is misaligned. */
export class TextBody extends Body {
  readonly isText = true;
  private rowStart = 0;
  private hasWrapped = false;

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
