import { textHead } from "../../parsing/bytes.js";
import { IGNORED, Statements } from "./statements.js";

/** A title or a broken comment may come before the first vertex, but not pages of other text. */
const MAX_FOREIGN_LINES = 8;

export function isObj(bytes: Uint8Array): boolean {
  if (!/^\s*[^\s<{[]/.test(textHead(bytes) ?? "")) return false;
  const text = new Statements(bytes);
  let namesLibrary = false;
  for (let foreign = 0; foreign <= MAX_FOREIGN_LINES && text.next(); ) {
    const word = text.takeWord().toLowerCase();
    const rest = text.takeText();
    if (/^(v[tn]?|f)$/.test(word) && /^([-+\u2212]?([.,]?\d|nan|inf)|$)/i.test(rest))
      return rest !== "" || foreign === 0;
    if (word === "newmtl" || word === "ply") return false;
    if (word === "mtllib") namesLibrary = true;
    else if (!IGNORED.has(word) && !/^(usemtl|s|l|p)$/.test(word)) foreign++;
  }
  return namesLibrary && !text.next();
}
