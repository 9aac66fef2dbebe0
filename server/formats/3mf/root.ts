/** Finds a package's main model part. */

import { isUnreadable, quoteAll, unreadable } from "../../parsing/problems.js";
import { nameKeys, readXml } from "../../parsing/xml/index.js";
import { MODEL_TYPE, type Package, RELATIONSHIPS } from "./package.js";

const USUAL_ROOT = "3D/3dmodel.model";
const KEY = nameKeys("Type", "Target");

export async function findRoot(source: Package): Promise<string> {
  const target = await rootTarget(source);
  const models = source.namesEnding(".model");
  const root = (target && source.find(target)) || (models.length === 1 ? models[0] : source.find(USUAL_ROOT));
  if (root) return root;
  if (models.length > 1) throw unreadable(`No relationship says which of ${quoteAll(models)} is the main model.`);
  throw unreadable(`The 3MF package lacks its model, ${quoteAll([target ?? USUAL_ROOT])}.`);
}

async function rootTarget(source: Package): Promise<string | undefined> {
  const name = source.find(RELATIONSHIPS);
  let target: string | undefined;
  if (!name) return undefined;
  try {
    await readXml(name, source.zip.chunks(name), () => (tag) => {
      if (MODEL_TYPE.test(tag.text(KEY.Type))) target ??= tag.text(KEY.Target);
      return undefined;
    });
  } catch (error) {
    // The root can usually be found without them.
    if (!isUnreadable(error)) throw error;
  }
  return target;
}
