import { decodeText } from "../../scene/text.js";

/** Some exporters put pages of comments before the schema. */
const HEADER_BYTES = 65536;
const START_BYTES = 1024;

/** The schema that an ISO 10303-21 file declares, if it is one of IFC's. */
export function ifcSchema(bytes: Uint8Array): string | undefined {
  if (!/ISO-10303-21\s*;/i.test(decodeText(bytes.subarray(0, START_BYTES)))) return undefined;
  const joined = decodeText(bytes.subarray(0, HEADER_BYTES)).replace(/[\r\n]/g, "");
  const header = joined.replace(/\/\*.*?(\*\/|$)|('[^']*')/gs, "$2");
  return /^\s*ISO-10303-21\s*;.*?FILE_SCHEMA[\s(]*'\s*(IFC\w*)/is.exec(header)?.[1].toUpperCase();
}

export function isIfc(bytes: Uint8Array): boolean {
  return ifcSchema(bytes) !== undefined;
}
