import { signature, textHead } from "../../parsing/bytes.js";

const MAGIC = "Kaydara FBX Binary";
/** The comment that exporters start with, or else the first section after any other comments. */
const TEXT_START = /^\s*(; FBX \d|(;[^\r\n]*[\r\n]\s*)*FBXHeaderExtension\s*:)/i;

export function isBinaryFbx(bytes: Uint8Array): boolean {
  return signature(bytes, MAGIC.length) === MAGIC;
}

export function isFbx(bytes: Uint8Array): boolean {
  return isBinaryFbx(bytes) || TEXT_START.test(textHead(bytes) ?? "");
}
