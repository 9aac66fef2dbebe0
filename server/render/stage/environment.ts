import type { Core } from "../core.js";
import type { Environment } from "../environment/index.js";
import type { Axes } from "./axes.js";

/** Once in every request: it also clears the last one's. */
export function stageEnvironment(core: Core, environment: Environment | undefined): void {
  core.useEnvironment(environment !== undefined);
}

/** Once for each frame. */
export function aimEnvironment(_core: Core, _environment: Environment | undefined, _axes: Axes): void {}
