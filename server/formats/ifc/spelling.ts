/** Rewrites an IFC file in the one spelling that web-ifc reads right. It misreads others without a word. */

const [LF, CR, QUOTE, STAR, POINT, SLASH, ZERO, NINE, LOWER_A, LOWER_Z] = Buffer.from("\n\r'*./09az");
const CASE_OFFSET = 32;

const RELEASES: [pattern: RegExp, release: string][] = [
  [/^IFC4X[1-4]/, "IFC4X3"],
  [/^IFC(2X4|4)/, "IFC4"],
  [/^IFC2X./, "IFC2X3"],
];

const isDigit = (byte: number): boolean => byte >= ZERO && byte <= NINE;

/**
 * Drops comments, and line breaks, which ISO 10303-21 allows even inside a word. Outside strings, letters become
 * capitals and ".5" becomes "0.5".
 */
export function respell(text: Uint8Array): Buffer {
  // A zero is added for two bytes at most. Pages that are not written to cost nothing.
  const out = Buffer.alloc(Math.ceil(1.5 * text.length));
  let length = 0;
  let inString = false;
  for (let at = 0; at < text.length; at++) {
    let byte = text[at];
    if (byte === LF || byte === CR) continue;
    if (byte === QUOTE) inString = !inString;
    if (!inString) {
      if (byte === SLASH && text[at + 1] === STAR) {
        at += 3;
        while (at < text.length && !(text[at - 1] === STAR && text[at] === SLASH)) at++;
        continue;
      }
      if (byte >= LOWER_A && byte <= LOWER_Z) byte -= CASE_OFFSET;
      else if (byte === POINT && isDigit(text[at + 1]) && !isDigit(out[length - 1])) out[length++] = ZERO;
    }
    out[length++] = byte;
  }
  return out.subarray(0, length);
}

/**
 * Drafts and addenda lay out their geometry as their release does, but web-ifc knows only some of their names.
 * Overwrites the name in `text`, and says whether there is such a release.
 */
export function nameRelease(text: Buffer, schema: string): boolean {
  const release = RELEASES.find(([pattern]) => pattern.test(schema))?.[1];
  if (!release) return false;
  const start = text.indexOf("'", text.indexOf("FILE_SCHEMA"));
  const end = text.indexOf("'", start + 1) + 1;
  if (end - start >= release.length + 2) text.write(`'${release}'`.padEnd(end - start), start);
  return true;
}
