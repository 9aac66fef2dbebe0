import { DEFAULT_MATERIAL } from "../scene/materials.js";
import type { Material, Rgba, Vec3 } from "../scene/model.js";
import type { MaterialOptions } from "../scene/schema.js";

/** Lays the scene's materials over one another, and gives equal results as one object. */
export class Palette {
  private readonly materials = new Map<string, Material>();

  constructor(private readonly sceneMaterial: MaterialOptions | undefined) {}

  resolve(own: Material, objectMaterial: MaterialOptions | undefined): Material {
    const material = layOver(layOver(own, objectMaterial), this.sceneMaterial);
    const key = JSON.stringify(material);
    const shared = this.materials.get(key) ?? material;
    this.materials.set(key, shared);
    return shared;
  }
}

/** Key by key, unless `top` has a type, when it replaces what is below. The keys always come out in one order. */
function layOver(below: Material, top: MaterialOptions = {}): Material {
  const base = top.type ? DEFAULT_MATERIAL : below;
  const ambient = rgb(top.ambient) ?? base.ambient;
  return {
    ...base,
    type: top.type ?? base.type,
    color: top.color ?? base.color,
    emissive: rgb(top.emissive) ?? base.emissive,
    side: top.side ?? base.side,
    specular: rgb(top.specular) ?? base.specular,
    shininess: top.shininess ?? base.shininess,
    highlight: top.highlight ?? base.highlight,
    reflectivity: top.reflectivity ?? base.reflectivity,
    transmission: top.transmission ?? base.transmission,
    ior: top.ior ?? base.ior,
    ...(ambient && { ambient }),
  };
}

function rgb(color: Rgba | undefined): Vec3 | undefined {
  return color && [color[0], color[1], color[2]];
}
