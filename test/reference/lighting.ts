import type { Light, Material } from "./scene.js";
import { add, dot, length, multiply, scale, subtract, sum, unit, type Vec } from "./vector.js";

export interface Surface {
  point: Vec;
  N: Vec;
  V: Vec;
  /** The vertex colour. */
  tint: Vec;
}

const BLACK = [0, 0, 0];

/** The direction to a light, and the share of it that arrives. */
function incidence(light: Exclude<Light, { type: "ambient" }>, point: Vec): { L: Vec; f: number } {
  if (light.type === "directional") return { L: unit(scale(light.direction, -1)), f: 1 };
  const [c, l, q] = light.attenuation ?? [1, 0, 0];
  const toLight = subtract(light.position, point);
  const r = length(toLight);
  return { L: unit(toLight), f: 1 / (c + l * r + q * r * r) };
}

/** I = emissive + ambient · I_ambient + Σ f · I_light · (color · (N·L) + specular · S^shininess) */
export function illuminate(material: Material, { point, N, V, tint }: Surface, lights: Light[]): Vec {
  const color = multiply(material.color ?? [0.8, 0.8, 0.8], tint);
  if (material.type === "unlit") return color;
  const { emissive = BLACK, ambient = color, specular = BLACK, shininess = 32 } = material;

  const reflected = (light: Light): Vec => {
    if (light.type === "ambient") return ambient;
    const { L, f } = incidence(light, point);
    const NoL = dot(N, L);
    if (NoL <= 0) return BLACK;
    const S = material.highlight === "halfway" ? dot(N, unit(add(L, V))) : dot(subtract(scale(N, 2 * NoL), L), V);
    return scale(add(scale(color, NoL), scale(specular, Math.max(S, 0) ** shininess)), f);
  };
  const intensity = (light: Light) => scale(light.color ?? [1, 1, 1], light.intensity ?? 1);
  return add(emissive, sum(lights.map((light) => multiply(intensity(light), reflected(light)))));
}
