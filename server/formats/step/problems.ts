/** Wording that the STEP and IGES readers share. */

import { RequestError } from "../../scene/errors.js";
import { boundWarnings } from "../../scene/warnings.js";

export const CURVES_WARNING = "Curves and points that bound no face are not drawn.";

export function unmeshedWarnings(count: number): string[] {
  return count === 0 ? [] : [`${count} ${count === 1 ? "face" : "faces"} could not be meshed, and may leave a gap.`];
}

export function nothingMeshed(format: string, reasons: string[]): RequestError {
  const cause = `The ${format} file has no solid or surface that could be meshed.`;
  const advice = "Export it again with its solids or surfaces.";
  return new RequestError("empty_model", [cause, ...boundWarnings(reasons), advice].join(" "));
}
