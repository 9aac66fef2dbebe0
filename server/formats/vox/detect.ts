import { signature } from "../../parsing/bytes.js";

export function isVox(bytes: Uint8Array): boolean {
  return /^VOX .{4}MAIN/s.test(signature(bytes, 12));
}
