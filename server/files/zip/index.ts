/** Zip archives in memory. Opening one reads only its list of files. */

import { signature } from "../../parsing/bytes.js";
import { quote, RequestError } from "../../scene/errors.js";
import { type DirectoryEntry, packedBytes, readDirectory } from "./directory.js";
import { MAX_UNPACKED_BYTES, tooLarge } from "./problems.js";
import { unpack, unpackChunks } from "./unpack.js";

/** A first entry, the end of an empty archive, and the two marks of an archive that might have been split. */
const SIGNATURES = ["PK\x03\x04", "PK\x05\x06", "PK\x07\x08", "PK00"];

export interface Zip {
  /** Files only, with forward slashes and unpacked sizes. Of two with one name, the later counts. */
  entries: { name: string; size: number }[];
  /** Unpacks anew at each call. A stored entry is a view of the archive. */
  read(name: string): Uint8Array;
  /** The same bytes in pieces of a megabyte or so. Stopping early saves the rest of the work. */
  chunks(name: string): AsyncIterable<Uint8Array>;
  /** Where an entry's bytes start in the archive, or undefined if they are compressed. */
  storedAt(name: string): number | undefined;
}

/** True of a cut-off archive too, so that `openZip` gets to say what is wrong with it. */
export function isZip(bytes: Uint8Array): boolean {
  return SIGNATURES.includes(signature(bytes, 4));
}

export function openZip(bytes: Uint8Array): Zip {
  const listed = readDirectory(bytes).filter(({ name }) => name !== "" && !name.endsWith("/"));
  // Entries that overlap in the archive each count in full.
  const total = listed.reduce((sum, { size }) => sum + size, 0);
  if (total > MAX_UNPACKED_BYTES) throw tooLarge(`this one unpacks to ${total}`);

  const byName = new Map(listed.map((entry) => [entry.name, entry]));
  const find = (name: string): [DirectoryEntry, Uint8Array] => {
    const entry = byName.get(name);
    if (!entry) throw new RequestError("missing_file", `The zip archive has no file ${quote(name)}. Add it.`);
    return [entry, packedBytes(bytes, entry)];
  };
  return {
    entries: Array.from(byName.values(), ({ name, size }) => ({ name, size })),
    read: (name) => unpack(...find(name)),
    chunks: (name) => unpackChunks(...find(name)),
    storedAt: (name) => {
      const [entry, packed] = find(name);
      return entry.method === 0 ? packed.byteOffset - bytes.byteOffset : undefined;
    },
  };
}
