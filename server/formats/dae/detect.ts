import type { Zip } from "../../files/zip/index.js";
import { rootName } from "../../parsing/xml/root-name.js";

export function isDae(bytes: Uint8Array): boolean {
  return rootName(bytes) === "COLLADA";
}

/** A KMZ, or a ZAE with its manifest. A ZAE without one is read as any zip of files is. */
export function isDaeArchive({ entries }: Zip): boolean {
  const has = (pattern: RegExp): boolean => entries.some(({ name }) => pattern.test(name));
  return has(/^doc\.kml$/i) || (has(/^manifest\.xml$|^[^/]*\.kml$/i) && has(/\.dae$/i));
}
