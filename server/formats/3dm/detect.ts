import { signature } from "../../parsing/bytes.js";

const MAGIC = "3D Geometry File Format ";

export function is3dm(bytes: Uint8Array): boolean {
  return signature(bytes, MAGIC.length) === MAGIC;
}
