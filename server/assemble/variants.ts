/** The material variants of a scene's models. */
import { quoteAll } from "../parsing/problems.js";
import { fieldError, quote } from "../scene/errors.js";
import type { Model } from "../scene/model.js";
import { findByNameOrIndex } from "../scene/name-or-index.js";
import { namesOf } from "./model-camera.js";

/** Each name once, since the models of a range of products share them. */
export function variantNames(models: Model[]): string[] {
  return [...new Set(models.flatMap(({ variants = [] }) => namesOf(variants)))];
}

/** Refuses a variant that none of the models has. */
export function checkVariant(wanted: string | number, models: Model[]): void {
  if (models.some(({ variants = [] }) => findByNameOrIndex(variants, wanted))) return;
  const names = variantNames(models);
  const choices =
    names.length > 0 ? `Choose one of ${quoteAll(names)}, by name or by index from 0.` : "The model has none.";
  throw fieldError("variant", `There is no variant ${quote(String(wanted))}. ${choices}`);
}
