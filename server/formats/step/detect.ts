import { decodeHead } from "../../parsing/bytes.js";

/** IFC has the same syntax, and differs in its schema. */
export function isStep(bytes: Uint8Array): boolean {
  const head = decodeHead(bytes);
  return /^\s*(\/\*([^*]|\*(?!\/))*\*\/\s*)*ISO-10303-21\s*;/i.test(head) && !/FILE_SCHEMA[\s(]*'IFC/i.test(head);
}

/** Column 73 of a record names its section, and the next seven hold its number. */
export function isIges(bytes: Uint8Array): boolean {
  return /^\s*?.{72}[SG][ 0]{6}1\s*?.{72}[SGD][ 0]{6}[12]/.test(decodeHead(bytes).slice(0, 256));
}
