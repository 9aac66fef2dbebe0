import { signature } from "../../parsing/bytes.js";

/** Every version so far is 1.x. Its first byte rules out text that starts with the signature. */
export function isLas(bytes: Uint8Array): boolean {
  return signature(bytes, 4) === "LASF" && (bytes.length <= 24 || bytes[24] < 9);
}
