import { quoteAll } from "../parsing/problems.js";
import { fieldError, quote } from "../scene/errors.js";
import type { ReadContext } from "./format.js";

/** Undefined for the rest pose. A name wins over an index, since an animation may be called "1". */
export function chooseAnimation<Animation extends { name?: string }>(
  animations: Animation[],
  { animation: wanted, time }: Pick<ReadContext, "animation" | "time">,
  warn: (warning: string) => void,
): Animation | undefined {
  if (wanted === undefined) {
    if (time === undefined) return undefined;
    if (animations.length === 0) warn("The model has no animations, so time changes nothing.");
    return animations[0];
  }
  const byIndex = /^\d+$/.test(String(wanted)) ? animations[Number(wanted)] : undefined;
  const found = animations.find(({ name }) => name === wanted) ?? byIndex;
  if (found) return found;
  const names = quoteAll(animations.map(({ name }, index) => name || String(index)));
  const choices = animations.length > 0 ? `Choose one of ${names}, by name or by index from 0.` : "The model has none.";
  throw fieldError("animation", `There is no animation ${quote(String(wanted))}. ${choices}`);
}
