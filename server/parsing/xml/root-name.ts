import { decodeText } from "../../scene/text.js";
import { decodeHead } from "../bytes.js";

/** Room for a licence in a comment. */
const PROLOG_BYTES = 1 << 16;

/** The name of an XML file's root element, without its prefix. Undefined for any other file. */
export function rootName(bytes: Uint8Array): string | undefined {
  if (!decodeHead(bytes.subarray(0, 256)).trimStart().startsWith("<")) return undefined;
  const head = decodeText(bytes.subarray(0, PROLOG_BYTES)).replace(/<!--.*?(-->|$)/gs, "");
  return /<(?![?!])(?:[\w.-]+:)?([\w.-]*)/.exec(head)?.[1];
}
