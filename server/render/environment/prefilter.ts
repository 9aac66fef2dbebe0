import { withCore } from "../core.js";
import { prefilterPanorama } from "../stage/environment.js";

/** The maps of a panorama, which `paint` makes at the height that the core asks for. */
export function prefilter(paint: (height: number) => Float32Array): Promise<Uint8Array> {
  return withCore((core) => prefilterPanorama(core, paint));
}
