import { keyword, Scanner } from "../../parsing/scanner.js";

const [LF, CR, HASH, POINT, BACKSLASH] = keyword("\n\r#.\\");
/** In Shift JIS, GBK and Big5, a backslash after a byte outside ASCII is the second half of a character. */
const CONTINUED = /(?<![\u0080-\uffff])\\$/;

/** The syntax that OBJ and MTL share: a statement a line, "#" before a comment, and "\" to continue a line. */
export class Statements extends Scanner {
  /** Moves to the next statement's keyword. False if there is none. `onComment` may read a comment on the way. */
  next(onComment?: () => void): boolean {
    while (this.hasWord()) {
      if (this.bytes[this.position] !== HASH) return true;
      onComment?.();
      this.skipLine();
    }
    return false;
  }

  /** Moves to this statement's next word. False if there is none. */
  hasValue(): boolean {
    while (!this.atLineEnd()) {
      const byte = this.bytes[this.position];
      if (byte !== BACKSLASH) return byte !== HASH;
      if (!this.continueLine()) return true;
    }
    return false;
  }

  value(): number {
    if (!this.hasValue()) throw this.missing("a number");
    return this.number();
  }

  skipValues(): void {
    while (this.hasValue()) this.position = Math.max(this.wordEnd(), this.position + 1);
  }

  /** The rest of the statement. A "#" is kept, because names such as "Material #25" hold one. */
  takeText(): string {
    const lines = [this.takeLine()];
    while (CONTINUED.test(lines[lines.length - 1]) && this.position < this.bytes.length) {
      this.skipLineEnd();
      lines.push(this.takeLine());
    }
    return lines
      .map((line) => line.replace(CONTINUED, "").trim())
      .join(" ")
      .trim();
  }

  /** A comment or continuation may touch the word before it. The "#" of "1.#INF" is neither. */
  protected override wordEnd(): number {
    const bytes = this.bytes;
    let at = this.position;
    for (; at < bytes.length && bytes[at] > 0x20; at++) {
      if (at > this.position && (bytes[at] === BACKSLASH || (bytes[at] === HASH && bytes[at - 1] !== POINT))) break;
    }
    return at;
  }

  private continueLine(): boolean {
    if (this.bytes[this.position - 1] > 0x7f) return false;
    const start = this.position++;
    const isLast = this.atLineEnd();
    if (isLast) this.skipLineEnd();
    else this.position = start;
    return isLast;
  }

  private skipLineEnd(): void {
    while (this.bytes[this.position] === CR) this.position++;
    if (this.bytes[this.position] === LF) this.position++;
  }
}

export function withoutComment(text: string): string {
  return text.replace(/(^|\s)#.*/s, "").trim();
}

export const FREE_FORM = new Set(["curv", "curv2", "surf"]);

/** Statements of the specification, and common additions, that change nothing in a picture of polygons. */
export const IGNORED = new Set(
  (
    "g o mg vp cstype deg bmat step parm trim hole scrv sp end con bevel c_interp d_interp lod maplib usemap " +
    "shadow_obj trace_obj ctech stech vw"
  ).split(" "),
);
