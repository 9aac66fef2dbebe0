/** The extensions that a model part says it cannot be read without. */

import { nameKey, type Tag } from "../../parsing/xml/index.js";
import { quote } from "../../scene/errors.js";
import { advisory } from "../../scene/warnings.js";
import type { ReadState } from "./read-state.js";

const REQUIRED = nameKey("requiredextensions");
const READ = [
  /\/3dmanufacturing\/(core|material|production|beamlattice|beamlattice\/balls|booleanoperations)\/\d{4}\/\d\d\/?$/i,
  /^https?:\/\/(schemas\.slic3r\.org|schemas\.bambulab\.com|software\.ultimaker\.com)\//i,
];

/** `model` is the part's root element, which declares the namespace of each prefix that it lists. */
export function warnOfExtensions(model: Tag, state: ReadState): void {
  for (const prefix of new Set(model.text(REQUIRED).split(/\s+/).filter(Boolean))) {
    const namespace = model.text(nameKey(`:${prefix}`));
    if (READ.some((known) => known.test(namespace))) continue;
    const name = quote(namespace || prefix);
    state.warn(advisory(`The file requires the extension ${name}, which is not read, so the picture may be wrong.`));
  }
}
