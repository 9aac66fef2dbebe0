import { copyIn, withCore } from "../core.js";

/** Prefilters a panorama into the core's environment maps. `paint` makes it at the height that the core asks for. */
export function prefilter(
  paint: (height: number) => Float32Array,
): Promise<{ maps: Uint8Array; panorama: Float32Array }> {
  return withCore((core) => {
    const panorama = paint(core.panoramaHeight());
    const [pixels, maps] = [core.createPanorama(), core.createEnvironment(core.maxEnvironmentBytes())];
    copyIn(core, pixels, panorama);
    const bytes = core.prefilterEnvironment(pixels, maps);
    return { maps: new Uint8Array(core.memory.buffer, maps, bytes).slice(), panorama };
  });
}
