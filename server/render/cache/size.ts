/** How much memory a prepared model keeps alive. */
import type { AssembledScene } from "../../assemble/index.js";
import type { PreparedModel } from "../prepared-model.js";

/** For the objects round the arrays: a model's, and each part's, with its matrices and its share of the steps. */
const OBJECT_BYTES = { model: 16 * 1024, part: 1024 };

/** The whole buffers behind the meshes and images, since a view keeps all of its buffer. */
export function buffersOf({ parts, models }: Omit<AssembledScene, "camera">): Set<ArrayBufferLike> {
  const owners = new Set<object>();
  for (const list of [parts, ...models.map((model) => model.parts)]) {
    for (const { mesh, material } of list) owners.add(mesh).add(material.textures);
  }
  const buffers = new Set<ArrayBufferLike>();
  for (const owner of owners) addBuffers(owner, buffers);
  return buffers;
}

/** `assembledBuffers` is what `buffersOf` gave, which does not change. */
export function bytesOf(model: PreparedModel, assembledBuffers: Set<ArrayBufferLike>): number {
  const buffers = new Set(assembledBuffers);
  for (const { images } of model.textureSets.values()) addBuffers([...images.values()], buffers);
  let bytes = OBJECT_BYTES.model + OBJECT_BYTES.part * model.assembled.parts.length + model.steps.copiedBytes;
  for (const { byteLength } of buffers) bytes += byteLength;
  return bytes;
}

function addBuffers(value: unknown, buffers: Set<ArrayBufferLike>): void {
  if (ArrayBuffer.isView(value)) buffers.add(value.buffer);
  else if (value && typeof value === "object") for (const item of Object.values(value)) addBuffers(item, buffers);
}
