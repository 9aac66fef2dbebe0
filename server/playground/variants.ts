/** Turns the page's state into render requests: one, or a variant for each shading or engine that is compared. */
import { NO_ORBIT, type Orbit, orbited } from "./camera.js";
import { LIT_SHADINGS, QUICK_ENGINES } from "./choices.js";
import type { Options, Scene } from "./sdk.js";

export type Mode = "single" | "shading" | "engine";

export interface Setup {
  scene: Scene;
  sceneText: string;
  files: File[];
  options: Options;
}

export interface Variant extends Setup {
  /** The method's name, in a comparison. */
  label?: string;
}

export interface Size {
  width: number;
  height: number;
}

const COMPARED = { shading: LIT_SHADINGS, engine: QUICK_ENGINES };
const DRAFT_SIDE = 400;

export function planVariants(setup: Setup, orbit: Orbit, mode: Mode): Variant[] {
  const { scene } = setup;
  const options = { ...setup.options };
  if (options.width && scene.height) {
    // The scene's shape holds at any width.
    options.height =
      Math.max(1, Math.round((options.width * scene.height) / (scene.width ?? scene.height))) || undefined;
  }
  if (orbit !== NO_ORBIT) options.camera = orbited(scene.camera ?? {}, orbit);
  if (mode === "single") return [{ ...setup, options }];
  return Object.entries(COMPARED[mode]).map(([value, label]) => ({
    ...setup,
    label,
    options: { ...options, [mode]: value },
  }));
}

/** The options for a small, quick still of a picture of `size`, one of `count` in the viewport. */
export function draftOptions({ scene, options }: Variant, size: Size, count: number): Options {
  const scale = Math.min(1, DRAFT_SIDE / Math.sqrt(count) / Math.max(size.width, size.height));
  const [width, height] = [size.width, size.height].map((side) => Math.ceil(side * scale));
  return { ...options, width, height, samples: 1, format: "png", ...(scene.turntable && { turntable: false }) };
}
