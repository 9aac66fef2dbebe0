/** KHR_materials_variants: named sets of materials, of which a request may choose one. */
import { findByNameOrIndex } from "../../scene/name-or-index.js";
import type { Path } from "./faults.js";
import type { Gltf, GltfPrimitive } from "./schema.js";

export function listVariants({ extensions }: Gltf): { name?: string }[] {
  return extensions.KHR_materials_variants.variants;
}

/** Undefined for the file's own materials. A file may lack a variant that another in the scene has. */
export function chooseVariant(gltf: Gltf, wanted: string | number | undefined): number | undefined {
  const variants = listVariants(gltf);
  const found = wanted === undefined ? undefined : findByNameOrIndex(variants, wanted);
  return found && variants.indexOf(found);
}

/** The materials that a primitive names, in order of preference, each with its path from the primitive. */
export function materialChoices(
  { material, extensions }: GltfPrimitive,
  variant: number | undefined,
): { index: number; path: Path }[] {
  const own = material === undefined ? [] : [{ index: material, path: ["material"] }];
  if (variant === undefined) return own;
  const mappings = extensions?.KHR_materials_variants?.mappings ?? [];
  const at = mappings.findIndex((mapping) => mapping?.variants.includes(variant));
  const mapping = mappings[at];
  if (!mapping) return own;
  return [
    { index: mapping.material, path: ["extensions", "KHR_materials_variants", "mappings", at, "material"] },
    ...own,
  ];
}
