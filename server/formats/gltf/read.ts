import type { Limits } from "../../scene/limits.js";
import { pleasantMaterial } from "../../scene/materials.js";
import type { Model, Part } from "../../scene/model.js";
import type { Files } from "../format.js";
import { checkParts, checkTriangles } from "../problems.js";
import { Accessors } from "./accessors.js";
import { Buffers } from "./buffers.js";
import { unpackGlb } from "./container.js";
import { decodeAccessors } from "./decode.js";
import { toMaterial } from "./materials.js";
import { countTriangles, primitiveAccessors, readMesh } from "./meshes.js";
import { instanceAccessors, instanceCount, instanceMatrices, type Placement, placeMeshes } from "./nodes.js";
import { type Gltf, type GltfPrimitive, lookUp, parseGltf } from "./schema.js";
import { checkRequiredExtensions, listOmissions } from "./support.js";

/** The primitives that have triangles, by the index of their mesh. */
type Drawn = Map<number, GltfPrimitive[]>;

export async function readGlb(bytes: Uint8Array, limits: Limits, files: Files): Promise<Model> {
  const { json, binary } = unpackGlb(bytes);
  const gltf = parseGltf(json);
  checkRequiredExtensions(gltf);
  const placements = placeMeshes(gltf);
  const drawn = drawnPrimitives(gltf, placements);
  const visible = placements.filter((placement) => drawn.has(placement.mesh) && instanceCount(gltf, placement) > 0);
  checkTotals(gltf, visible, drawn, limits);

  const primitives = [...new Set(visible.map(({ mesh }) => mesh))].flatMap((mesh) => drawn.get(mesh) ?? []);
  const wanted = new Set([...primitives.flatMap(primitiveAccessors), ...visible.flatMap(instanceAccessors)]);
  const accessors = new Accessors(gltf, await decodeAccessors(gltf, wanted, new Buffers(gltf, binary, files), limits));
  const surfaces = readSurfaces(gltf, primitives, accessors);
  const parts = visible.flatMap((placement) => {
    const placed = drawn.get(placement.mesh)?.flatMap((primitive) => surfaces.get(primitive) ?? []) ?? [];
    return instanceMatrices(gltf, placement, accessors).flatMap((matrix) =>
      placed.map(({ mesh, material }) => ({ mesh, material, matrix })),
    );
  });
  return { format: "gltf", parts, upAxis: "y", warnings: listOmissions(gltf, placements) };
}

function drawnPrimitives(gltf: Gltf, placements: Placement[]): Drawn {
  const drawn: Drawn = new Map();
  for (const mesh of new Set(placements.map((placement) => placement.mesh))) {
    const primitives = lookUp(gltf, "meshes", mesh).primitives.filter((each) => countTriangles(gltf, each) > 0);
    if (primitives.length > 0) drawn.set(mesh, primitives);
  }
  return drawn;
}

function checkTotals(gltf: Gltf, placements: Placement[], drawn: Drawn, limits: Limits): void {
  let triangles = 0;
  let parts = 0;
  for (const placement of placements) {
    const instances = instanceCount(gltf, placement);
    for (const primitive of drawn.get(placement.mesh) ?? []) {
      triangles += instances * countTriangles(gltf, primitive);
      parts += instances;
    }
    checkTriangles(triangles, limits);
    checkParts(parts);
  }
}

function readSurfaces(
  gltf: Gltf,
  primitives: GltfPrimitive[],
  accessors: Accessors,
): Map<GltfPrimitive, Omit<Part, "matrix">> {
  const materials = new Map(gltf.materials.map((material) => [material, toMaterial(material)]));
  return new Map(
    primitives.map((primitive) => {
      const mesh = readMesh(gltf, primitive, accessors);
      const own = primitive.material === undefined ? undefined : lookUp(gltf, "materials", primitive.material);
      return [primitive, { mesh, material: (own && materials.get(own)) ?? pleasantMaterial(mesh) }];
    }),
  );
}
