import type { Beam } from "./lights.js";
import type { Material } from "./scene.js";
import { add, dot, multiply, scale, subtract, sum, unit, type Vec } from "./vector.js";

export interface Surface {
  N: Vec;
  V: Vec;
  /** The vertex colour. */
  tint: Vec;
}

const BLACK = [0, 0, 0];

/** I = emissive + ambient · I_ambient + Σ f · I_light · (color · (N·L) + specular · S^shininess) */
export function illuminate(material: Material, { N, V, tint }: Surface, ambientLight: Vec, beams: Beam[]): Vec {
  const color = multiply(material.color ?? [0.8, 0.8, 0.8], tint);
  if (material.type === "unlit") return color;
  const { emissive = BLACK, ambient = color, specular = BLACK, shininess = 32 } = material;

  const reflected = ({ L, light }: Beam): Vec => {
    const NoL = dot(N, L);
    if (NoL <= 0) return BLACK;
    const S = material.highlight === "halfway" ? dot(N, unit(add(L, V))) : dot(subtract(scale(N, 2 * NoL), L), V);
    return multiply(light, add(scale(color, NoL), scale(specular, Math.max(S, 0) ** shininess)));
  };
  return sum([emissive, multiply(ambient, ambientLight), ...beams.map(reflected)]);
}
