import type { Zip } from "../../files/zip/index.js";
import { rootName } from "../../parsing/xml/root-name.js";

export function isAmf(bytes: Uint8Array): boolean {
  return rootName(bytes) === "amf";
}

/** A zipped AMF has one entry, which some writers call NAME.amf.xml. */
export function amfEntry({ entries }: Zip): Zip["entries"][number] | undefined {
  return entries.length === 1 && /\.amf(\.xml)?$/i.test(entries[0].name) ? entries[0] : undefined;
}

export function isZippedAmf(zip: Zip): boolean {
  return amfEntry(zip) !== undefined;
}
