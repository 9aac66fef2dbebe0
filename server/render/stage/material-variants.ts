/** One material can need different settings on different meshes. Each such variant is a material in the core. */
import { elementCount } from "../../mesh/counts.js";
import type { Material, Mesh, Part } from "../../scene/model.js";
import type { Scene } from "../../scene/schema.js";
import type { Textures } from "../textures.js";
import { showsMaterials } from "../visibility.js";
import { cloudStyleOf, lacksColor, usesEyeDome } from "./clouds.js";

export interface MaterialVariant {
  material: Material;
  alphaMode: "opaque" | "mask" | "blend";
  isUnlit: boolean;
  cullsBackFaces: boolean;
  /** In pixels, for lines and points; zero for surfaces. */
  pixelRadius: number;
  hasEyeDome: boolean;
  /** Whether heights or intensities colour the points, in place of the material. */
  usesRamp: boolean;
}

/** For points that are sized by their density. Discs of this radius, a pixel apart, leave no gap. */
const LEAST_RADIUS = 0.75;
/** Fewer points than this may be too close together, or too few, for their density to make them visible. */
const MIN_CLOUD_POINTS = 16;

/** Points of one size are about as wide as the gaps between them would be, were they spread over the picture. */
function pixelRadii({ width, height }: Scene, parts: Part[]): Record<"lines" | "points", number> {
  const side = Math.min(width, height);
  const count = parts.reduce((sum, { mesh }) => sum + (mesh.kind === "points" ? elementCount(mesh) : 0), 0);
  return {
    lines: Math.max(0.75, side / 600),
    points: Math.max(0.8, Math.min((0.45 * side) / Math.sqrt(count), Math.max(2, side / 100))),
  };
}

function hasVertexAlpha({ colors }: Mesh): boolean {
  for (let at = 3; colors && at < colors.length; at += 4) if (colors[at] < 1) return true;
  return false;
}

/** Gives the distinct variants, and each part's index among them. */
export function chooseVariants(
  scene: Scene,
  parts: Part[],
  textures: Textures,
): { variants: MaterialVariant[]; indices: number[] } {
  const radii = pixelRadii(scene, parts);
  const isSurface = cloudStyleOf(scene, parts) !== "discs";
  const allowsEyeDome = isSurface && usesEyeDome(scene);
  const meshesWithAlpha = new Set([...new Set(parts.map((part) => part.mesh))].filter(hasVertexAlpha));
  const alphaModeOf = ({ material, mesh }: Part): MaterialVariant["alphaMode"] => {
    if (mesh.kind || !showsMaterials(scene)) return "opaque";
    if (material.alphaMode === "mask" || material.alphaMode === "opaque") return material.alphaMode;
    const { color, opacity } = material.textures;
    const hasTexelAlpha =
      (opacity && textures.images.has(opacity.image)) ||
      (color && textures.images.get(color.image)?.isOpaque === false);
    return material.color[3] < 1 || hasTexelAlpha || meshesWithAlpha.has(mesh) ? "blend" : "opaque";
  };

  const variants: MaterialVariant[] = [];
  const known = new Map<Material, Map<string, number>>();
  const indexOf = (part: Part): number => {
    const { material, mesh } = part;
    // Lines and points without normals have nothing to be lit by.
    const isUnlit = material.type === "unlit" || Boolean(mesh.kind && !mesh.normals);
    const cullsBackFaces = !mesh.kind && (material.side === "front" || mesh.hasTwins === true);
    const isCloud = isSurface && mesh.kind === "points";
    const [hasEyeDome, usesRamp] = [isCloud && allowsEyeDome, isCloud && lacksColor(part)];
    const evenRadius = mesh.kind && mesh.kind !== "splats" ? radii[mesh.kind] : 0;
    const pixelRadius = isCloud && elementCount(mesh) >= MIN_CLOUD_POINTS ? LEAST_RADIUS : evenRadius;
    const variant = {
      material,
      alphaMode: alphaModeOf(part),
      isUnlit,
      cullsBackFaces,
      pixelRadius,
      hasEyeDome,
      usesRamp,
    };
    const key = `${variant.alphaMode} ${isUnlit} ${cullsBackFaces} ${pixelRadius} ${hasEyeDome} ${usesRamp}`;
    const indexByKey = known.get(material) ?? new Map<string, number>();
    known.set(material, indexByKey);
    if (!indexByKey.has(key)) indexByKey.set(key, variants.push(variant) - 1);
    return indexByKey.get(key) as number;
  };
  const indices: number[] = [];
  for (const [index, part] of parts.entries()) {
    // Instances come in long runs.
    const repeats = index > 0 && part.mesh === parts[index - 1].mesh && part.material === parts[index - 1].material;
    indices.push(repeats ? indices[index - 1] : indexOf(part));
  }
  return { variants, indices };
}
