/** Lists the models among the inputs, each with its relative path. */
import { readdirSync, realpathSync, statSync } from "node:fs";
import { dirname, join, relative, resolve, sep } from "node:path";
import { MODEL_NAME, ZIP_NAME } from "../../formats/names.js";
import { unreadable } from "../../sources/local/read.js";

export interface FoundModel {
  /** As the user would write it. */
  path: string;
  /** Its path from the deepest folder that holds all the inputs. */
  relativePath: string;
  /** Why it cannot be read. It may then be a folder. */
  error?: Error;
}

type Entry = Omit<FoundModel, "relativePath">;

export function findModels(inputs: string[]): FoundModel[] {
  const folders: string[] = [];
  const entries = inputs.flatMap((path): Entry[] => {
    try {
      const isFolder = statSync(path).isDirectory();
      folders.push(resolve(isFolder ? path : dirname(path)));
      return isFolder ? walk(path, []) : [{ path }];
    } catch (error) {
      folders.push(resolve(dirname(path)));
      return [{ path, error: unreadable(path, error) }];
    }
  });
  const top = folders.reduce(sharedFolder);
  const found = entries.map((entry) => ({ ...entry, relativePath: relative(top, entry.path) }));
  return [...new Map(found.map((each) => [each.relativePath, each])).values()];
}

/** Follows links, except back to a folder that it is already in. */
function walk(folder: string, above: string[]): Entry[] {
  const real = realpathSync(folder);
  if (above.includes(real)) return [];
  const names = readdirSync(folder).filter((name) => !name.startsWith(".") && name !== "__MACOSX");
  return names.sort().flatMap((name): Entry[] => {
    const path = join(folder, name);
    const isModel = MODEL_NAME.test(name) || ZIP_NAME.test(name);
    let isFolder = false;
    try {
      isFolder = statSync(path).isDirectory();
      if (isFolder) return walk(path, [...above, real]);
      return isModel ? [{ path }] : [];
    } catch (error) {
      return isModel || isFolder ? [{ path, error: unreadable(path, error) }] : [];
    }
  });
}

function sharedFolder(one: string, other: string): string {
  const holdsOther = relative(one, other).split(sep)[0] !== "..";
  return holdsOther ? one : sharedFolder(dirname(one), other);
}
