import { signature } from "../../parsing/bytes.js";

/** A small major version follows the name, which rules out text that starts with it. */
export function isDraco(bytes: Uint8Array): boolean {
  return signature(bytes, 5) === "DRACO" && bytes[5] < 9;
}
