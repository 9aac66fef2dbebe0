import { quoteAll } from "../../parsing/problems.js";
import { RequestError } from "../../scene/errors.js";
import type { Gltf } from "./schema.js";
import { MATERIAL_EXTENSIONS } from "./schema-materials.js";

const READ = [
  "EXT_mesh_gpu_instancing",
  "EXT_meshopt_compression",
  "EXT_texture_avif",
  "EXT_texture_webp",
  "KHR_draco_mesh_compression",
  "KHR_gaussian_splatting",
  "KHR_gaussian_splatting_compression_spz_2",
  "KHR_materials_variants",
  "KHR_mesh_quantization",
  "KHR_meshopt_compression",
  "KHR_node_visibility",
  "KHR_texture_basisu",
  "KHR_texture_transform",
  ...MATERIAL_EXTENSIONS,
];

/** These change nothing in the picture: a file's lights are never used. */
const IRRELEVANT = [
  "EXT_lights_ies",
  "EXT_lights_image_based",
  "EXT_mesh_features",
  "EXT_structural_metadata",
  "KHR_lights_punctual",
  "KHR_node_hoverability",
  "KHR_node_selectability",
  "KHR_xmp",
  "KHR_xmp_json_ld",
  "MSFT_lod",
];

/** Refuses a file that requires an unknown extension, and gives the warnings about optional ones. */
export function checkExtensions({ extensionsUsed, extensionsRequired }: Gltf): string[] {
  const isUnread = (name: string) => !READ.includes(name) && !IRRELEVANT.includes(name);
  const missing = extensionsRequired.filter(isUnread);
  if (missing.length > 0) {
    throw new RequestError(
      "unreadable_model",
      `The model requires glTF extensions that are not read: ${quoteAll(missing)}. Export it without them.`,
    );
  }
  const unread = [...new Set(extensionsUsed)].filter(isUnread);
  return unread.length > 0 ? [`These glTF extensions are not read: ${quoteAll(unread)}.`] : [];
}
