import type { Material } from "../../scene/model.js";
import type { Core } from "../core.js";

function reflectionOf({ Reflection }: Core, material: Material): number {
  if (material.type === "unlit") return Reflection.Unlit;
  return material.highlight === "halfway" ? Reflection.Blinn : Reflection.Phong;
}

/** Gives each distinct material its number in the core. */
export function loadMaterials(core: Core, materials: Material[]): Map<Material, number> {
  const numbers = new Map([...new Set(materials)].map((material, index) => [material, index]));
  core.createMaterials(numbers.size);
  for (const [material, index] of numbers) {
    core.setMaterial(index, reflectionOf(core, material), material.side === "front", ...material.color);
    core.setEmissive(index, ...material.emissive);
    core.setSpecular(index, ...material.specular, material.shininess);
    core.setOptics(index, material.reflectivity, material.transmission, material.ior);
    if (material.ambient) core.setAmbient(index, ...material.ambient);
  }
  return numbers;
}
