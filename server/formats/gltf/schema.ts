/** The parts of glTF 2.0 that are read, with the specification's defaults. Whatever else a file holds cannot fail it. */

import { z } from "zod";
import { quote } from "../../scene/errors.js";
import type { JsonObject } from "../../scene/json.js";
import { unreadable } from "../problems.js";
import { checkListSizes } from "./limits.js";
import { image, material, sampler, texture } from "./schema-materials.js";
import { index, list, name, vec3, vec4 } from "./schema-values.js";

const slice = z.object({ bufferView: index, byteOffset: index.default(0) });

const accessor = z.object({
  bufferView: index.optional(),
  byteOffset: index.default(0),
  componentType: z.literal([5120, 5121, 5122, 5123, 5125, 5126]),
  normalized: z.boolean().default(false),
  count: index,
  type: z.enum(["SCALAR", "VEC2", "VEC3", "VEC4", "MAT2", "MAT3", "MAT4"]),
  max: z.array(z.number()).optional().catch(undefined),
  sparse: z
    .object({ count: index, indices: slice.extend({ componentType: z.literal([5121, 5123, 5125]) }), values: slice })
    .optional(),
});

const meshopt = z.object({
  buffer: index,
  byteOffset: index.default(0),
  byteLength: index,
  byteStride: index.min(1).max(256),
  count: index,
  mode: z.enum(["ATTRIBUTES", "TRIANGLES", "INDICES"]),
  filter: z.enum(["NONE", "OCTAHEDRAL", "QUATERNION", "EXPONENTIAL", "COLOR"]).default("NONE"),
});

const bufferView = z.object({
  buffer: index,
  byteOffset: index.default(0),
  byteLength: index,
  // Some exporters write 0 for "tightly packed".
  byteStride: index.transform((stride) => stride || undefined).optional(),
  extensions: z.object({ EXT_meshopt_compression: meshopt, KHR_meshopt_compression: meshopt }).partial().optional(),
});

const attributes = z.record(z.string(), index.optional());
const draco = z.object({ bufferView: index, attributes });

const primitive = z.object({
  attributes,
  targets: list(attributes),
  indices: index.optional(),
  material: index.optional(),
  mode: index.max(6).default(4),
  extensions: z.object({ KHR_draco_mesh_compression: draco.optional() }).optional(),
});

const instances = z.object({ TRANSLATION: index.optional(), ROTATION: index.optional(), SCALE: index.optional() });

const node = z.object({
  name,
  camera: index.optional(),
  children: list(index),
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

const camera = z.discriminatedUnion("type", [
  z.object({ name, type: z.literal("perspective"), perspective: depthRange.extend({ yfov: z.number() }) }),
  z.object({ name, type: z.literal("orthographic"), orthographic: depthRange.extend({ ymag: z.number() }) }),
]);

const animationSampler = z.object({
  input: index,
  output: index,
  interpolation: z.enum(["STEP", "LINEAR", "CUBICSPLINE"]).default("LINEAR"),
});

const animation = z.object({
  name,
  channels: list(z.object({ sampler: index, target: z.object({ node: index.optional(), path: z.string() }) })),
  samplers: list(animationSampler),
});

const gltf = z.object({
  extensionsUsed: list(z.string()),
  extensionsRequired: list(z.string()),
  scene: index.default(0),
  scenes: list(z.object({ nodes: list(index) })),
  nodes: list(node),
  meshes: list(z.object({ primitives: list(primitive), weights: list(z.number()) })),
  materials: list(material),
  textures: list(texture),
  images: list(image),
  samplers: list(sampler),
  skins: list(z.object({ joints: z.array(index).min(1), inverseBindMatrices: index.optional() })),
  animations: list(animation),
  cameras: list(camera),
  accessors: list(accessor),
  bufferViews: list(bufferView),
  buffers: list(z.object({ uri: z.string().optional() })),
});

export type Gltf = z.output<typeof gltf>;
export type GltfAccessor = z.output<typeof accessor>;
export type GltfAnimation = z.output<typeof animation>;
export type GltfAnimationSampler = z.output<typeof animationSampler>;
export type GltfDraco = z.output<typeof draco>;
export type GltfMeshopt = z.output<typeof meshopt>;
export type GltfNode = z.output<typeof node>;
export type GltfPrimitive = z.output<typeof primitive>;

/** Otherwise zod describes every bad item of a list, at a kilobyte each. */
const FIRST_FAULT_ONLY: z.core.ParseContextInternal<z.core.$ZodIssue> = { abortEarly: true };

export function parseGltf(json: unknown): Gltf {
  checkVersion(json);
  checkListSizes(json as JsonObject);
  const result = gltf.safeParse(json, FIRST_FAULT_ONLY);
  if (result.success) return result.data;
  const [{ path, message }] = result.error.issues;
  throw unreadable(`The glTF is not valid at ${z.core.toDotPath(path) || "its top level"} (${message}).`);
}

/** Comes first, because glTF 1 differs everywhere. */
function checkVersion(json: unknown): void {
  const version = z
    .object({ asset: z.object({ version: z.union([z.string(), z.number().transform(String)]) }) })
    .safeParse(json).data?.asset.version;
  if (version === undefined) throw unreadable("The glTF has no asset.version.");
  if (!/^2(\.|$)/.test(version)) throw unreadable(`This is glTF version ${quote(version)}, and only 2 is read.`);
}

type ListName = Exclude<keyof Gltf, "scene">;

/** Follows a reference from one part of the file to another. */
export function lookUp<Name extends ListName>(file: Gltf, name: Name, at: number): Gltf[Name][number] {
  if (at < file[name].length) return file[name][at];
  throw unreadable(`The glTF refers to ${name}[${at}], but that list has ${file[name].length} entries.`);
}
