// The one way from a visible point to its light, whichever engine found the point.
import { create } from "../math/arena";
import { Reflection } from "../scene/material";
import { View } from "../scene/view";
import { Batch } from "./batch";
import { illuminate } from "./illuminate";
import { createSites, Sites } from "./sites";
import { interpolateColors, interpolateNormals, locate } from "./surface";

/** Where light is evaluated. */
export enum Shading {
  Flat,
  Gouraud,
  Phong,
}

@unmanaged
export class Shader {
  shading: Shading;
  sites: Sites;

  /** Sets I from each point's triangle and ray. */
  shade(batch: Batch): void {
    locate(batch);
    const isLit = batch.material.reflection !== Reflection.Unlit;
    if (this.shading === Shading.Flat || (this.shading === Shading.Gouraud && isLit)) {
      this.sites.shade(batch);
      return;
    }
    if (isLit) interpolateNormals(batch);
    interpolateColors(batch);
    illuminate(batch);
  }
}

export function createShader(view: View, shading: Shading): Shader {
  const shader = create<Shader>();
  shader.shading = shading;
  if (shading !== Shading.Phong) shader.sites = createSites(view, shading === Shading.Gouraud);
  return shader;
}
