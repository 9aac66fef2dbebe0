import { isImageName, isSystemFile } from "../../files/side-files.js";
import type { Zip } from "../../files/zip/index.js";
import { decodeHead } from "../../parsing/bytes.js";
import { decodeText } from "../../scene/text.js";

/** Its three codebooks take some 20 kB. */
const MAX_META_BYTES = 256 << 10;
const KEYS = [/"means"\s*:\s*\{/, /"mins"\s*:\s*\[/, /"files"\s*:\s*\[/];

/** Whether this is SOG's `meta.json`. Nothing is parsed, so a damaged file matches too. */
export function isSogMeta(bytes: Uint8Array): boolean {
  if (bytes.length > MAX_META_BYTES || !/^\s*\{/.test(decodeHead(bytes))) return false;
  const text = decodeText(bytes);
  return KEYS.every((key) => key.test(text));
}

/** The name of the `meta.json`, if the zip is one SOG. One that may hold other models too is a folder of files. */
export function sogRoot(zip: Zip): string | undefined {
  const entries = zip.entries.filter(({ name }) => !isSystemFile(name));
  const metas = entries.filter(({ name }) => /(^|\/)meta\.json$/i.test(name));
  if (metas.length !== 1 || metas[0].size > MAX_META_BYTES) return undefined;
  const isAlone = entries.every(({ name }) => isImageName(name) || /\.(json|txt|md)$/i.test(name));
  return isAlone && isSogMeta(zip.read(metas[0].name)) ? metas[0].name : undefined;
}

export function isSogZip(zip: Zip): boolean {
  return sogRoot(zip) !== undefined;
}
