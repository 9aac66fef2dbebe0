import { SPLAT_MATERIAL } from "../../mesh/splats.js";
import { fallbackMaterial } from "../../scene/materials.js";
import type { Material, Mesh } from "../../scene/model.js";
import { ALWAYS_KEPT } from "../cloud/collector.js";
import { decodeDraco } from "./draco.js";
import type { Path } from "./faults.js";
import type { Materials } from "./materials.js";
import { type Gltf, type GltfPrimitive, lookUp } from "./schema.js";
import type { Source } from "./source.js";
import { readSplats, readSpzSplats, splatSettings } from "./splats.js";
import { mayBeThinned } from "./thinning.js";
import { countElements, kindOf } from "./topology.js";
import { materialChoices } from "./variants.js";
import { readColors, Vertices } from "./vertices.js";

/** A primitive at rest. */
export interface Shape {
  mesh: Mesh;
  material: Material;
  vertices: Vertices;
}

/** From the declared counts alone, so that limits are checked before anything is decoded. */
export function declaredElements(gltf: Gltf, primitive: GltfPrimitive): number {
  const { attributes, indices, mode } = primitive;
  if (attributes.POSITION === undefined) return 0;
  const count = countElements(mode, lookUp(gltf, "accessors", indices ?? attributes.POSITION).count);
  return mayBeThinned(primitive, count) ? ALWAYS_KEPT : count;
}

/** For a primitive that has positions. */
export async function readShape(
  source: Source,
  primitive: GltfPrimitive,
  path: Path,
  materials: Materials,
): Promise<Shape> {
  const packed = primitive.extensions?.KHR_draco_mesh_compression;
  const vertices = new Vertices(source, primitive, path, packed && (await decodeDraco(source, primitive, packed)));
  const splatting = primitive.extensions?.KHR_gaussian_splatting;
  if (splatting && kindOf(primitive.mode) === "points") {
    const place = [...path, "extensions", "KHR_gaussian_splatting"];
    const spz = splatting.extensions?.KHR_gaussian_splatting_compression_spz_2;
    const mesh = spz
      ? await readSpzSplats(source, vertices, spz.bufferView)
      : source.faults.attempt(place, () => readSplats(source, vertices));
    if (mesh) Object.assign(mesh.splats, splatSettings(source, splatting, place));
    if (mesh) return { mesh, vertices, material: SPLAT_MATERIAL };
  }
  const choice = materialChoices(primitive, source.variant).find((each) =>
    source.faults.isInList([...path, ...each.path], each.index, source.gltf.materials, "materials"),
  );
  const surface = choice && materials.surface(choice.index);
  const [uvs, uvs2] = (surface?.uvSets ?? [0]).map((set) => vertices.attribute(`TEXCOORD_${set}`, "VEC2"));
  const normals = vertices.attribute("NORMAL", "VEC3");
  const mesh: Mesh = {
    kind: packed ? undefined : kindOf(primitive.mode),
    positions: vertices.positions(),
    indices: vertices.indices,
    normals,
    // The specification asks for flat shading where there are no normals.
    defaultCreaseAngle: 0,
    colors: readColors(source, vertices),
    uvs,
    uvs2,
    ...(vertices.thinned && { filePoints: vertices.thinned.filePoints, bounds: vertices.thinned.bounds }),
    // The specification has tangents ignored where there are no normals.
    tangents: normals && surface && usesTangents(surface.material) ? vertices.attribute("TANGENT", "VEC4") : undefined,
  };
  return { mesh, vertices, material: surface?.material ?? fallbackMaterial(mesh) };
}

function usesTangents({ textures, pbr }: Material): boolean {
  return Boolean(textures.normal ?? textures.clearcoatNormal) || pbr.anisotropy > 0;
}
