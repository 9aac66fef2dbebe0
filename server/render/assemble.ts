import type { FileSet } from "../formats/index.js";
import { checkParts, checkTriangles } from "../formats/problems.js";
import { elementCount } from "../mesh/census.js";
import type { TriangleCheck } from "../mesh/polygon-writer.js";
import { fieldError } from "../scene/errors.js";
import type { Limits } from "../scene/limits.js";
import { IDENTITY, multiply, rotation, scaling, translation, upright } from "../scene/matrix.js";
import type { Material, Matrix, Mesh, Model, Part } from "../scene/model.js";
import type { Camera, Geometry, MaterialOptions, Scene, Transform } from "../scene/schema.js";
import { Geometries, meshPart } from "./geometries.js";
import { type PlacedCamera, resolveCamera } from "./model-camera.js";
import { Palette } from "./palette.js";
import { isPrimitive, primitiveTriangleCount } from "./primitives/index.js";

export interface Assembly {
  /** In world space. */
  parts: Part[];
  /** The scene's own, or the one in a model that it names. */
  camera: Camera;
  cameras: PlacedCamera[];
  models: Model[];
  /** Meshes from STL files, which repeat a vertex for each facet that meets it. */
  facetMeshes: Set<Mesh>;
  warnings: string[];
}

/** Turns a scene's objects into placed meshes with their final materials. */
export async function assemble(scene: Scene, files: FileSet, limits: Limits): Promise<Assembly> {
  // Primitives are counted first: a few bytes of JSON can ask for gigabytes of them.
  const primitives = scene.objects.map((object) => object.geometry).filter(isPrimitive);
  let triangles = primitives.reduce((sum, geometry) => sum + primitiveTriangleCount(geometry), 0);
  checkTriangles(triangles, limits);

  const geometries = new Geometries(files, limits, { animation: scene.animation, time: scene.time });
  const palette = new Palette(scene.material, files, scene.lights ? "phong" : "pbr");
  const parts: Part[] = [];
  const cameras: PlacedCamera[] = [];
  const facetMeshes = new Set<Mesh>();
  for (const [index, { geometry, material, transform }] of scene.objects.entries()) {
    const check = (count: number) => checkTriangles(triangles + count, limits);
    const modelCount = geometries.models.size;
    const own = await ownParts(geometry, `objects[${index}].geometry`, scene, geometries, check);
    if (!isPrimitive(geometry)) triangles = own.parts.reduce((sum, part) => sum + elementCount(part.mesh), triangles);
    checkTriangles(triangles, limits);
    checkParts(parts.length + own.parts.length);

    const toWorld = multiply(toMatrix(transform), own.turn);
    const paint = painter(palette, material);
    for (const part of own.parts) {
      parts.push({ mesh: part.mesh, material: paint(part), matrix: multiply(toWorld, part.matrix) });
      if (own.model?.format === "stl") facetMeshes.add(part.mesh);
    }
    // A model that is placed twice lends the cameras of its first place.
    if (geometries.models.size > modelCount) {
      for (const camera of own.model?.cameras ?? []) cameras.push({ ...camera, toWorld });
    }
  }
  const models = [...geometries.models.values()];
  checkPose(scene, models);
  const warnings = [...models.flatMap((model) => model.warnings), ...palette.warnings];
  return { parts, camera: resolveCamera(scene.camera, cameras), cameras, models, facetMeshes, warnings };
}

/** Gives each part of one object its final material, resolving a material that recurs only once. */
function painter(palette: Palette, options: MaterialOptions | undefined): (part: Part) => Material {
  const [withUvs, withoutUvs] = [new Map<Material, Material>(), new Map<Material, Material>()];
  return ({ mesh, material }) => {
    const resolved = mesh.uvs ? withUvs : withoutUvs;
    const final = resolved.get(material) ?? palette.resolve(material, options, mesh.uvs !== undefined);
    resolved.set(material, final);
    return final;
  };
}

function checkPose(scene: Scene, models: Model[]): void {
  const key = (["animation", "time"] as const).find((each) => scene[each] !== undefined);
  if (key === undefined || models.some((model) => model.animations?.length)) return;
  throw fieldError(key, "The model has no animations, which only glTF files can hold. Leave this out.");
}

/** A geometry's parts, and the turn that stands them upright. */
async function ownParts(
  geometry: Geometry,
  path: string,
  scene: Scene,
  geometries: Geometries,
  check: TriangleCheck,
): Promise<{ parts: Part[]; turn: Matrix; model?: Model }> {
  if (isPrimitive(geometry)) return { parts: [geometries.primitive(geometry)], turn: IDENTITY };
  const wantsRepair = geometry.repairTJunctions ?? scene.repairTJunctions;
  const finish = (part: Part) => (wantsRepair ? geometries.repaired(part, check) : part);
  if (geometry.type === "mesh") return { parts: [finish(meshPart(geometry, check))], turn: IDENTITY };
  const model = await geometries.model(geometry, path);
  return { model, parts: model.parts.map(finish), turn: upright(geometry.upAxis ?? scene.upAxis ?? model.upAxis) };
}

function toMatrix(transform: Transform = {}): Matrix {
  const { matrix, position = [0, 0, 0], rotation: angles = [0, 0, 0], scale = [1, 1, 1] } = transform;
  return matrix ?? multiply(translation(position), multiply(rotation(angles), scaling(scale)));
}
