import { copyIn, withCore } from "../core.js";

/** Prefilters a panorama into the core's environment maps. `paint` makes it at the height that the core asks for. */
export function prefilter(paint: (height: number) => Float32Array): Promise<Uint8Array> {
  return withCore((core) => {
    const [panorama, maps] = [core.createPanorama(), core.createEnvironment()];
    copyIn(core, panorama, paint(core.panoramaHeight()));
    core.prefilterEnvironment(panorama, maps);
    return new Uint8Array(core.memory.buffer, maps, core.environmentBytes()).slice();
  });
}
