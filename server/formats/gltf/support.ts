/** What a file asks for that is not drawn: an error where the geometry depends on it, and otherwise a warning. */

import { RequestError } from "../../scene/errors.js";
import { quoteAll } from "../problems.js";
import { POINTS, TRIANGLES } from "./meshes.js";
import type { Placement } from "./nodes.js";
import type { Gltf } from "./schema.js";

const READ = [
  "EXT_mesh_gpu_instancing",
  "KHR_materials_emissive_strength",
  "KHR_materials_unlit",
  "KHR_mesh_quantization",
];
/** These change nothing that is drawn, or only textures, which have a warning of their own. */
const IRRELEVANT = [
  "EXT_texture_avif",
  "EXT_texture_webp",
  "KHR_lights_punctual",
  "KHR_texture_basisu",
  "KHR_texture_transform",
  "KHR_xmp",
  "KHR_xmp_json_ld",
];

function unread(extensions: string[]): string[] {
  return extensions.filter((name) => !READ.includes(name) && !IRRELEVANT.includes(name));
}

/** Without a material extension the shape is still right, so those give only a warning. */
export function checkRequiredExtensions(gltf: Gltf): void {
  const missing = unread(gltf.extensionsRequired).filter((name) => !name.startsWith("KHR_materials_"));
  if (missing.length === 0) return;
  throw new RequestError(
    "unreadable_model",
    `The model requires glTF extensions that are not read: ${quoteAll(missing)}. Export it without them.`,
  );
}

export function listOmissions(gltf: Gltf, placements: Placement[]): string[] {
  const meshes = new Set(placements.map(({ mesh }) => gltf.meshes[mesh]));
  const primitives = [...meshes].flatMap((mesh) => mesh.primitives);
  const materials = primitives.map(({ material }) => (material === undefined ? undefined : gltf.materials[material]));
  const morphed = new Set([...meshes].filter((mesh) => mesh.weights.some(Boolean)));
  const isMorphed = ({ mesh, node }: Placement): boolean =>
    node?.weights?.some(Boolean) ?? morphed.has(gltf.meshes[mesh]);
  const extensions = unread([...new Set([...gltf.extensionsUsed, ...gltf.extensionsRequired])]);
  const omissions: [applies: boolean, warning: string][] = [
    [gltf.textures.length > 0, "Textures are not drawn."],
    [primitives.some(({ mode }) => mode === POINTS), "Points are not drawn."],
    [primitives.some(({ mode }) => mode > POINTS && mode < TRIANGLES), "Lines are not drawn."],
    [materials.some((material) => material && material.alphaMode !== "OPAQUE"), "Transparency is drawn opaque."],
    [placements.some(({ node }) => node?.skin !== undefined), "Skins are not applied."],
    [placements.some(isMorphed), "Morph targets are not applied."],
    [extensions.length > 0, `These glTF extensions are not read: ${quoteAll(extensions)}.`],
  ];
  return omissions.filter(([applies]) => applies).map(([, warning]) => warning);
}
