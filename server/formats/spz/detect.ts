import { signature } from "../../parsing/bytes.js";

/** Gzip is already unpacked here. A small version follows the name, which rules out text that starts with it. */
export function isSpz(bytes: Uint8Array): boolean {
  return signature(bytes, 4) === "NGSP" && !bytes[5];
}
