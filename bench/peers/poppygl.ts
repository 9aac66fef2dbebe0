import type { Thumbnailer } from "../measure.js";

/** poppygl on this thread, with its defaults: diffuse light and one sample a pixel. */
export const poppygl: Thumbnailer = async (glb, size, use) => {
  const { renderGLTFToPNGFromGLB } = await import("poppygl");
  return use(async () => {
    const start = performance.now();
    const bytes = await renderGLTFToPNGFromGLB(glb, { width: size, height: size });
    return { ms: performance.now() - start, bytes };
  });
};
