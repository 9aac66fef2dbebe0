import { Budget } from "../../parsing/budget.js";
import { unreadable } from "../../parsing/problems.js";
import { DEFAULT_LIMITS } from "../../scene/limits.js";
import { parseCrate } from "./crate/index.js";
import { isCrate, isUsd } from "./detect.js";
import type { Layer } from "./layer.js";
import { parseText } from "./text/index.js";

/** Reads the structure. Attributes' values are decoded, and charged to the budget, when they are asked for. */
export function parseLayer(bytes: Uint8Array, budget = new Budget(DEFAULT_LIMITS)): Layer {
  if (!isUsd(bytes)) throw unreadable('A USD layer starts with "#usda" or "PXR-USDC", and this file does not.');
  const layer = isCrate(bytes) ? parseCrate(bytes, budget) : parseText(bytes, budget);
  const relocates = layer.metadata.get("relocates");
  if (relocates instanceof Map && relocates.size > 0) {
    layer.warnings?.add("Relocates are not applied, so prims keep the paths that they were referenced at.");
  }
  return layer;
}
