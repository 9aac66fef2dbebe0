import { isSystemFile, NameIndex } from "../files/side-files.js";
import type { Zip } from "../files/zip/index.js";
import { cached } from "../parsing/cached.js";
import type { ReadContext } from "./format.js";

/** For the entry `root` of a model that is a zip. Its side files are the other entries, and then the files sent. */
export function zipContext(zip: Zip, root: string, context: ReadContext): ReadContext {
  const sizes = new Map(zip.entries.filter(({ name }) => !isSystemFile(name)).map(({ name, size }) => [name, size]));
  const index = new NameIndex();
  for (const name of sizes.keys()) index.add(name);
  const unpacked = new Map<string, { name: string; bytes: Uint8Array }>();
  return {
    ...context,
    name: root,
    fileNames: [...sizes.keys()],
    sideFile(reference, from = root) {
      const [name] = index.closest(reference, from);
      if (name === undefined) return context.sideFile(reference, sizes.has(from) ? undefined : from);
      return cached(unpacked, name, () => {
        context.budget?.spend(sizes.get(name) ?? 0);
        return { name, bytes: zip.read(name) };
      });
    },
  };
}
