import { decodeHead, signature } from "../../parsing/bytes.js";

export function isPly(bytes: Uint8Array): boolean {
  return hasAsciiMagic(bytes) || /^\s*ply[ \t]*[\r\n]/i.test(decodeHead(bytes));
}

/** Whether the file starts with "ply" in ASCII, with no byte-order mark or space before it. */
export function hasAsciiMagic(bytes: Uint8Array): boolean {
  return /^ply[ \t]*[\r\n]/i.test(signature(bytes, 16));
}
