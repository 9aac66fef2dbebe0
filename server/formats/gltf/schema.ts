/** The parts of glTF 2.0 that are read, with the specification's defaults. Whatever else a file holds cannot fail it. */

import { z } from "zod";
import { unreadable } from "../../parsing/problems.js";
import { quote } from "../../scene/errors.js";
import { isJsonObject, type JsonObject } from "../../scene/json.js";
import { type Faults, InvalidItem, whyMissing } from "./faults.js";
import { checkListSizes } from "./limits.js";
import { essential, repair } from "./repair.js";
import { material } from "./schema-materials.js";
import { image, sampler, texture } from "./schema-textures.js";
import { index, list, name, unindexedList, vec3, vec4 } from "./schema-values.js";

const byteOffset = essential(index.default(0));
const slice = z.object({ bufferView: index, byteOffset });

const sparse = z.object({
  count: index,
  indices: slice.extend({ componentType: z.literal([5121, 5123, 5125]) }),
  values: slice,
});

const accessor = z.object({
  bufferView: essential(index.optional()),
  byteOffset,
  componentType: z.literal([5120, 5121, 5122, 5123, 5125, 5126]),
  normalized: z.boolean().default(false),
  count: index,
  type: z.enum(["SCALAR", "VEC2", "VEC3", "VEC4", "MAT2", "MAT3", "MAT4"]),
  max: z.array(z.number()).optional().catch(undefined),
  sparse: essential(sparse.optional()),
});

const meshopt = z.object({
  buffer: index,
  byteOffset,
  byteLength: index,
  byteStride: index.min(1).max(256),
  count: index,
  mode: z.enum(["ATTRIBUTES", "TRIANGLES", "INDICES"]),
  filter: essential(z.enum(["NONE", "OCTAHEDRAL", "QUATERNION", "EXPONENTIAL", "COLOR"]).default("NONE")),
});

const compression = essential(meshopt.optional());

const bufferView = z.object({
  buffer: index,
  byteOffset,
  byteLength: index,
  // Some exporters write 0 for "tightly packed".
  byteStride: essential(index.transform((stride) => stride || undefined).optional()),
  extensions: essential(
    z.object({ EXT_meshopt_compression: compression, KHR_meshopt_compression: compression }).optional(),
  ),
});

const attributes = z.record(z.string(), index.optional());
const draco = z.object({ bufferView: index, attributes });

const variantMappings = z.object({
  mappings: list(z.object({ material: index, variants: unindexedList(index) }).optional()),
});

const spz = z.object({ bufferView: index });

const splatting = z
  .object({
    kernel: z.string(),
    colorSpace: z.string(),
    projection: z.string(),
    sortingMethod: z.string(),
    extensions: z.object({ KHR_gaussian_splatting_compression_spz_2: spz.optional() }),
  })
  .partial();

const primitive = z.object({
  attributes,
  targets: list(attributes.prefault({})),
  indices: essential(index.optional()),
  material: index.optional(),
  mode: essential(index.max(6).default(4)),
  extensions: z
    .object({
      KHR_draco_mesh_compression: draco.optional(),
      KHR_gaussian_splatting: splatting.optional(),
      KHR_materials_variants: variantMappings.optional(),
    })
    .optional(),
});

const instances = z.object({ TRANSLATION: index.optional(), ROTATION: index.optional(), SCALE: index.optional() });

const node = z.object({
  name,
  camera: index.optional(),
  children: unindexedList(index),
  mesh: index.optional(),
  skin: index.optional(),
  weights: z.array(z.number()).optional(),
  matrix: z.array(z.number()).length(16).optional(),
  translation: vec3.default([0, 0, 0]),
  rotation: vec4.default([0, 0, 0, 1]),
  scale: vec3.default([1, 1, 1]),
  extensions: z
    .object({
      EXT_mesh_gpu_instancing: z.object({ attributes: instances }),
      KHR_node_visibility: z.object({ visible: z.boolean().default(true) }),
    })
    .partial()
    .optional(),
});

const depthRange = z.object({ znear: z.number().optional(), zfar: z.number().optional() });

/** Without it, the picture's own shape is used. */
const extent = z.number().optional().catch(undefined);

const camera = z.discriminatedUnion("type", [
  z.object({
    name,
    type: z.literal("perspective"),
    perspective: depthRange.extend({ yfov: z.number(), aspectRatio: extent }),
  }),
  z.object({
    name,
    type: z.literal("orthographic"),
    orthographic: depthRange.extend({ ymag: z.number(), xmag: extent }),
  }),
]);

const animationSampler = z.object({
  input: index,
  output: index,
  interpolation: z.enum(["STEP", "LINEAR", "CUBICSPLINE"]).default("LINEAR"),
});

const animation = z.object({
  name,
  channels: list(
    z.object({ sampler: index, target: z.object({ node: index.optional(), path: z.string() }) }).optional(),
  ),
  samplers: list(animationSampler.optional()),
});

// An invalid entry keeps its place in a list, as an empty one or as undefined, so that later indices stay right.
const gltf = z.object({
  extensionsUsed: unindexedList(z.string()),
  extensionsRequired: unindexedList(z.string()),
  extensions: z
    .object({ KHR_materials_variants: z.object({ variants: list(z.object({ name }).prefault({})) }).prefault({}) })
    .prefault({}),
  scene: index.default(0),
  scenes: list(z.object({ nodes: unindexedList(index) }).prefault({})),
  nodes: list(node.prefault({})),
  meshes: list(
    z.object({ primitives: list(primitive.prefault({ attributes: {} })), weights: list(z.number()) }).prefault({}),
  ),
  materials: list(material.prefault({})),
  textures: list(texture.prefault({})),
  images: list(image.prefault({})),
  samplers: list(sampler.prefault({})),
  skins: list(z.object({ joints: z.array(index).min(1), inverseBindMatrices: index.optional() }).optional()),
  animations: list(animation.prefault({})),
  cameras: list(camera.prefault({ type: "perspective", perspective: { yfov: Math.PI / 6 } })),
  accessors: list(accessor.optional()),
  bufferViews: list(bufferView.optional()),
  buffers: list(z.object({ uri: essential(z.string().optional()) }).optional()),
});

export type Gltf = z.output<typeof gltf>;
export type GltfAccessor = z.output<typeof accessor>;
export type GltfAnimation = z.output<typeof animation>;
export type GltfAnimationSampler = z.output<typeof animationSampler>;
export type GltfBufferView = z.output<typeof bufferView>;
export type GltfDraco = z.output<typeof draco>;
export type GltfMeshopt = z.output<typeof meshopt>;
export type GltfNode = z.output<typeof node>;
export type GltfPrimitive = z.output<typeof primitive>;
export type GltfSplatting = z.output<typeof splatting>;

/** Otherwise zod describes every bad item of a list, at a kilobyte each. */
const FIRST_FAULT_ONLY: z.core.ParseContextInternal<z.core.$ZodIssue> = { abortEarly: true };

export function parseGltf(json: unknown, faults: Faults): Gltf {
  checkVersion(json, faults);
  checkListSizes(json);
  const result = gltf.safeParse(json, FIRST_FAULT_ONLY);
  if (result.success) return result.data;
  repair(gltf, json, faults);
  return gltf.parse(json);
}

/** Comes first, because glTF 1 differs everywhere. It keeps its meshes in an object, where 2 has a list. */
function checkVersion(json: unknown, faults: Faults): asserts json is JsonObject {
  const given = isJsonObject(json) && isJsonObject(json.asset) ? json.asset.version : undefined;
  const version = typeof given === "string" || Number.isFinite(given) ? String(given) : undefined;
  if (version === undefined) {
    if (!isJsonObject(json) || !Array.isArray(json.meshes)) throw unreadable("The glTF has no asset.version.");
    faults.add(["asset", "version"], (path) => `${path} is missing, and is taken to be 2.0.`);
  } else if (!/^2(\.|$)/.test(version)) throw unreadable(`This is glTF version ${quote(version)}, and only 2 is read.`);
}

type ListName = Exclude<keyof Gltf, "scene" | "extensions">;

/** Follows a reference from one part of the file to another. */
export function lookUp<Name extends ListName>(file: Gltf, name: Name, at: number): NonNullable<Gltf[Name][number]> {
  const entry = file[name][at];
  if (entry === undefined) throw new InvalidItem(whyMissing(name, at, file[name]));
  return entry;
}
