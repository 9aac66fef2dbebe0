import { Budget } from "../../parsing/budget.js";
import type { Limits } from "../../scene/limits.js";
import type { ReadContext } from "../format.js";
import { Accessors } from "./accessors.js";
import { Buffers } from "./buffers.js";
import { unpack } from "./container.js";
import { checkExtensions } from "./extensions.js";
import { Faults } from "./faults.js";
import { type Gltf, parseGltf } from "./schema.js";
import { chooseVariant } from "./variants.js";

/** One file being read. */
export interface Source {
  gltf: Gltf;
  buffers: Buffers;
  accessors: Accessors;
  budget: Budget;
  limits: Limits;
  context: ReadContext;
  /** The index of the material variant that is drawn, if any. */
  variant?: number;
  warnings: Set<string>;
  faults: Faults;
}

export async function openSource(bytes: Uint8Array, limits: Limits, context: ReadContext): Promise<Source> {
  const { json, binary } = unpack(bytes);
  const faults = new Faults();
  const gltf = parseGltf(json, faults);
  const warnings = new Set(checkExtensions(gltf));
  const budget = context.budget ?? new Budget(limits);
  const buffers = new Buffers(gltf, binary, context, budget);
  await buffers.prepare();
  const accessors = new Accessors(gltf, buffers, budget);
  return {
    gltf,
    buffers,
    accessors,
    budget,
    limits,
    context,
    variant: chooseVariant(gltf, context.variant),
    warnings,
    faults,
  };
}
