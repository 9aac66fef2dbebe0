import { type Core, copyIn } from "../core.js";
import type { Environment } from "../environment/index.js";

/** Replaces the core's surroundings, which may be left from an earlier request, with these or with none. */
export function stageSurroundings(core: Core, environment: Environment | undefined): void {
  core.clearSurroundings();
  if (!environment?.surroundings) return;
  const { width, height, texels } = environment.surroundings;
  copyIn(core, core.createSurroundings(width, height), texels);
}
