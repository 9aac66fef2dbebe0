import type { FileSet, LoadedModel } from "../formats/index.js";
import { elementCount } from "../mesh/counts.js";
import type { TriangleCheck } from "../mesh/polygon-writer.js";
import { isSplats } from "../mesh/splats.js";
import { checkParts, checkTriangles } from "../parsing/problems.js";
import { fieldError } from "../scene/errors.js";
import { plateKey, splatWarning } from "../scene/ignored-options.js";
import type { Limits } from "../scene/limits.js";
import { IDENTITY, multiply, rotation, scaling, translation, upright } from "../scene/matrix.js";
import { claimMemory } from "../scene/memory.js";
import type { Material, Matrix, Mesh, Part, UpAxis } from "../scene/model.js";
import type { Camera, Geometry, MaterialOptions, Scene, Transform } from "../scene/schema.js";
import { isOnlySplats } from "../scene/splat-options.js";
import type { Detail } from "./detail.js";
import { Geometries, meshPart, withCreaseAngle } from "./geometries.js";
import { MaterialResolver } from "./material-resolver.js";
import { type PlacedCamera, resolveCamera } from "./model-camera.js";
import { isPrimitive, primitiveTriangleCount } from "./primitives.js";
import { checkVariant } from "./variants.js";

export interface AssembledScene {
  /** In world space. */
  parts: Part[];
  /** The scene's own, or the one in a model that it names. */
  camera: Camera;
  cameras: PlacedCamera[];
  models: LoadedModel[];
  /** The unit of the first object that has one. */
  unit?: string;
  /** Meshes from STL files, which repeat a vertex for each facet that meets it. */
  facetMeshes: Set<Mesh>;
  /** The options that only some files have a use for, and that one did. */
  usedKeys: Set<string>;
  warnings: string[];
}

/** The options that decide a scene's parts. Beside them, it matters only whether there are `lights`. */
export const MODEL_KEYS = [
  "objects",
  "file",
  "plate",
  "material",
  "upAxis",
  "repairTJunctions",
  "animation",
  "time",
  "variant",
] as const;

type ModelOptions = Pick<Scene, (typeof MODEL_KEYS)[number] | "lights" | "camera">;

interface Piece {
  parts: Part[];
  /** From the parts' space to the geometry's. */
  matrix: Matrix;
  model?: LoadedModel;
}

/** Turns a scene's objects into placed meshes with their final materials. With `keepsAxes`, none is rotated to y up. */
export async function assemble(
  scene: ModelOptions,
  files: FileSet,
  limits: Limits,
  keepsAxes = false,
  detail: Detail = {},
): Promise<AssembledScene> {
  // Primitives are counted first: a few bytes of JSON can ask for gigabytes of them.
  const primitives = scene.objects.map((object) => object.geometry).filter(isPrimitive);
  let triangles = primitives.reduce((sum, geometry) => sum + primitiveTriangleCount(geometry), 0);
  checkTriangles(triangles, limits);
  claimMemory(40 * triangles);

  const { animation, time, variant } = scene;
  const geometries = new Geometries(files, limits, { ...detail, animation, time, variant });
  const resolver = new MaterialResolver(scene.material, files, scene.lights ? "phong" : "pbr");
  const parts: Part[] = [];
  const cameras: PlacedCamera[] = [];
  const facetMeshes = new Set<Mesh>();
  const placed = new Set<LoadedModel>();
  const usedKeys = new Set<string>();
  const warnings: string[] = [];
  let unit: string | undefined;
  for (const [index, { geometry, material, transform }] of scene.objects.entries()) {
    const check = (count: number) => checkTriangles(triangles + count, limits);
    const path = scene.file === undefined ? `objects[${index}].geometry` : "";
    const own = await piecesOf(geometry, path, scene, geometries, check);
    const placement = multiply(toMatrix(transform), upright((!keepsAxes && own.upAxis) || "y"));
    const materialOf = materialAssigner(resolver, material);
    if (material && own.pieces.every((piece) => isOnlySplats(piece.parts)))
      warnings.push(splatWarning(`objects[${index}].material`));
    unit ??= own.unit;
    if (geometry.type === "model" && own.pieces.some(({ model }) => model?.plates?.length)) {
      usedKeys.add(geometry.plate ? plateKey(index) : "plate");
    }
    for (const { parts: ownParts, matrix, model } of own.pieces) {
      if (!isPrimitive(geometry)) triangles = ownParts.reduce((sum, part) => sum + elementCount(part.mesh), triangles);
      checkTriangles(triangles, limits);
      checkParts(parts.length + ownParts.length);
      claimMemory(600 * ownParts.length);

      const toWorld = multiply(placement, matrix);
      for (const part of ownParts) {
        parts.push({
          ...part,
          material: isSplats(part.mesh) ? part.material : materialOf(part),
          matrix: multiply(toWorld, part.matrix),
        });
        if (model?.repeatsVertices) facetMeshes.add(part.mesh);
      }
      // A model that is placed twice contributes only the cameras of its first placement.
      if (!model || placed.has(model)) continue;
      placed.add(model);
      for (const camera of model.cameras ?? []) cameras.push({ ...camera, toWorld });
    }
  }
  const models = [...placed];
  checkPose(scene, models);
  if (variant !== undefined) checkVariant(variant, models);
  return {
    parts,
    camera: resolveCamera(scene.camera, cameras),
    cameras,
    models,
    unit,
    facetMeshes,
    usedKeys,
    warnings: [...geometries.warnings, ...models.flatMap((model) => model.warnings), ...resolver.warnings, ...warnings],
  };
}

/** Gives each part of one object its final material, resolving a material that recurs only once. */
function materialAssigner(resolver: MaterialResolver, options: MaterialOptions | undefined): (part: Part) => Material {
  const [withUvs, withoutUvs] = [new Map<Material, Material>(), new Map<Material, Material>()];
  return ({ mesh, material }) => {
    const resolved = mesh.uvs ? withUvs : withoutUvs;
    const final = resolved.get(material) ?? resolver.resolve(material, options, mesh.uvs !== undefined);
    resolved.set(material, final);
    return final;
  };
}

function checkPose(scene: ModelOptions, models: LoadedModel[]): void {
  const key = (["animation", "time"] as const).find((each) => scene[each] !== undefined);
  if (key === undefined || models.some((model) => model.animations?.length)) return;
  throw fieldError(key, "The model has no animations that can be read. Leave this out.");
}

/** A geometry's parts, in one piece for each model. */
async function piecesOf(
  geometry: Geometry,
  path: string,
  scene: ModelOptions,
  geometries: Geometries,
  check: TriangleCheck,
): Promise<{ pieces: Piece[]; upAxis?: UpAxis; unit?: string }> {
  if (isPrimitive(geometry)) return { pieces: [{ parts: [geometries.primitive(geometry)], matrix: IDENTITY }] };
  const wantsRepair = geometry.repairTJunctions ?? scene.repairTJunctions;
  const finish = (part: Part) => (wantsRepair ? geometries.repaired(part, check) : part);
  if (geometry.type === "mesh") return { pieces: [{ parts: [finish(meshPart(geometry, check))], matrix: IDENTITY }] };
  const { members, upAxis, unit } = await geometries.model(
    { ...geometry, plate: geometry.plate ?? scene.plate },
    path,
    geometry.upAxis ?? scene.upAxis,
    check,
  );
  const partsOf = ({ parts }: LoadedModel): Part[] => withCreaseAngle(parts.map(finish), geometry.creaseAngle);
  return { pieces: members.map((member) => ({ ...member, parts: partsOf(member.model) })), upAxis, unit };
}

function toMatrix(transform: Transform = {}): Matrix {
  const { matrix, position = [0, 0, 0], rotation: angles = [0, 0, 0], scale = [1, 1, 1] } = transform;
  return matrix ?? multiply(translation(position), multiply(rotation(angles), scaling(scale)));
}
