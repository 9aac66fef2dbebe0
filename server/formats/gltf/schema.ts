/** The parts of glTF 2.0 that are read, with the specification's defaults. Whatever else a file holds cannot fail it. */

import { z } from "zod";
import { unreadable } from "../problems.js";

const index = z.int().nonnegative();
const vec3 = z.tuple([z.number(), z.number(), z.number()]);
const vec4 = z.tuple([z.number(), z.number(), z.number(), z.number()]);
const present = z.unknown().optional();
const list = <Item extends z.ZodType>(item: Item) => z.array(item).default([]);
const slice = z.object({ bufferView: index, byteOffset: index.default(0) });

const accessor = z.object({
  bufferView: index.optional(),
  byteOffset: index.default(0),
  componentType: z.literal([5120, 5121, 5122, 5123, 5125, 5126]),
  normalized: z.boolean().default(false),
  count: index,
  type: z.enum(["SCALAR", "VEC2", "VEC3", "VEC4", "MAT2", "MAT3", "MAT4"]),
  sparse: z
    .object({ count: index, indices: slice.extend({ componentType: z.literal([5121, 5123, 5125]) }), values: slice })
    .optional(),
});

const bufferView = z.object({
  buffer: index,
  byteOffset: index.default(0),
  byteLength: index,
  // Some exporters write 0 for "tightly packed".
  byteStride: index.transform((stride) => stride || undefined).optional(),
});

const primitive = z.object({
  attributes: z.object({ POSITION: index.optional(), NORMAL: index.optional(), COLOR_0: index.optional() }),
  indices: index.optional(),
  material: index.optional(),
  mode: index.max(6).default(4),
});

const instances = z.object({ TRANSLATION: index.optional(), ROTATION: index.optional(), SCALE: index.optional() });

const node = z.object({
  children: list(index),
  mesh: index.optional(),
  skin: index.optional(),
  weights: z.array(z.number()).optional(),
  matrix: z.array(z.number()).length(16).optional(),
  translation: vec3.default([0, 0, 0]),
  rotation: vec4.default([0, 0, 0, 1]),
  scale: vec3.default([1, 1, 1]),
  extensions: z.object({ EXT_mesh_gpu_instancing: z.object({ attributes: instances }).optional() }).optional(),
});

const material = z.object({
  pbrMetallicRoughness: z
    .object({
      baseColorFactor: vec4.default([1, 1, 1, 1]),
      metallicFactor: z.number().default(1),
      roughnessFactor: z.number().default(1),
      metallicRoughnessTexture: present,
    })
    .prefault({}),
  emissiveFactor: vec3.default([0, 0, 0]),
  emissiveTexture: present,
  alphaMode: z.string().default("OPAQUE"),
  doubleSided: z.boolean().default(false),
  extensions: z
    .object({
      KHR_materials_unlit: present,
      KHR_materials_emissive_strength: z.object({ emissiveStrength: z.number().default(1) }).optional(),
    })
    .optional(),
});

const gltf = z.object({
  asset: z.object({ version: z.string().regex(/^2(\.|$)/, "only glTF 2 is read") }),
  extensionsUsed: list(z.string()),
  extensionsRequired: list(z.string()),
  scene: index.default(0),
  scenes: list(z.object({ nodes: list(index) })),
  nodes: list(node),
  meshes: list(z.object({ primitives: list(primitive), weights: list(z.number()) })),
  materials: list(material),
  textures: list(z.unknown()),
  accessors: list(accessor),
  bufferViews: list(bufferView),
  buffers: list(z.object({ uri: z.string().optional() })),
});

export type Gltf = z.output<typeof gltf>;
export type GltfAccessor = z.output<typeof accessor>;
export type GltfMaterial = z.output<typeof material>;
export type GltfNode = z.output<typeof node>;
export type GltfPrimitive = z.output<typeof primitive>;

export function parseGltf(json: unknown): Gltf {
  const result = gltf.safeParse(json);
  if (result.success) return result.data;
  const [{ path, message }] = result.error.issues;
  throw unreadable(`The glTF is not valid at ${z.core.toDotPath(path) || "its top level"} (${message}).`);
}

type ListName = "scenes" | "nodes" | "meshes" | "materials" | "accessors" | "bufferViews" | "buffers";

/** Follows a reference from one part of the file to another. */
export function lookUp<Name extends ListName>(file: Gltf, name: Name, at: number): Gltf[Name][number] {
  if (at < file[name].length) return file[name][at];
  throw unreadable(`The glTF refers to ${name}[${at}], but that list has ${file[name].length} entries.`);
}
