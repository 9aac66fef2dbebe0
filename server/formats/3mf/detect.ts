import type { Zip } from "../../files/zip/index.js";
import { MODEL_TYPE, Package, RELATIONSHIPS } from "./package.js";

/** Whether the zip has a model part, or a relationship that names one. */
export function is3mf(zip: Zip): boolean {
  const source = new Package(zip);
  if (source.namesEnding(".model").length > 0) return true;
  const name = source.find(RELATIONSHIPS);
  return name !== undefined && MODEL_TYPE.test(source.smallText(name));
}
