import type { RenderGLTFToPNGFromGLBOptions as Options } from "poppygl";
import type { Thumbnailer } from "../measure.js";

/** The knot at about the size and angle that Shadeline gives it, with as many samples. */
export const LIKE_OURS: Options = { supersampling: 2, fov: 30, camPos: [1.85, 1.35, 3.2], lookAt: [0, 0, 0] };

/** poppygl on this thread. It imports @tscircuit/alphabet without declaring it, so package.json lists that too. */
export function poppygl(options: Options = {}): Thumbnailer {
  return async (glb, size, use) => {
    const { renderGLTFToPNGFromGLB } = await import("poppygl");
    return use(async () => {
      const start = performance.now();
      const bytes = await renderGLTFToPNGFromGLB(glb, { ...options, width: size, height: size });
      return { ms: performance.now() - start, bytes };
    });
  };
}
