/** What a picture does about detail that is smaller than a pixel, beyond reading mipmaps. */
import type { Scene } from "../scene/schema.js";

export interface Filtering {
  /** The most probes that one sample of a texture may take. 1 is plain trilinear filtering. */
  maxAnisotropy: number;
  antialiasesSpecular: boolean;
  mergesFragments: boolean;
}

const PLAIN: Filtering = { maxAnisotropy: 1, antialiasesSpecular: false, mergesFragments: false };
const STUDIO: Filtering = { maxAnisotropy: 8, antialiasesSpecular: true, mergesFragments: true };

/** The engines that shade a few points in each pixel. One that averages many would only be biased by a filter. */
const FILTERED_ENGINES: Scene["engine"][] = ["tiled", "scanline", "raytrace"];

/** Pixels of the plain equation are a promise, so only the studio look is filtered further. */
export function filteringOf({ lights, engine }: Scene): Filtering {
  return !lights && FILTERED_ENGINES.includes(engine) ? STUDIO : PLAIN;
}
