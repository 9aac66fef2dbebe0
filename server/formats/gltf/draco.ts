/** KHR_draco_mesh_compression. */

import type { DataType, Decoder, DecoderModule, Mesh } from "draco3dgltf";
import { checkTriangles, unreadable } from "../../parsing/problems.js";
import { WasmDecoder } from "../../parsing/wasm-decoder.js";
import { RequestError, shorten } from "../../scene/errors.js";
import { ARRAY_TYPES, type Components, type ComponentType, ELEMENT_SIZES, toFloats } from "./components.js";
import { dracoCounts } from "./draco-header.js";
import { type GltfDraco, type GltfPrimitive, lookUp } from "./schema.js";
import type { Source } from "./source.js";

export interface DracoMesh {
  indices: Uint32Array;
  attributes: Map<string, Float32Array>;
}

/** About what the decoder needs for a face's connectivity or a vertex's values. */
const WORKING_BYTES = 32;
const DRAWN = /^(POSITION|NORMAL|TANGENT|COLOR_0|(TEXCOORD|JOINTS|WEIGHTS)_\d+)$/;
const DATA_TYPES = {
  5120: "DT_INT8",
  5121: "DT_UINT8",
  5122: "DT_INT16",
  5123: "DT_UINT16",
  5125: "DT_UINT32",
  5126: "DT_FLOAT32",
} as const;

const library = new WasmDecoder(async () => {
  const quiet = () => undefined;
  return (await import("draco3dgltf")).default.createDecoderModule({ print: quiet, printErr: quiet });
});

export async function decodeDraco(source: Source, primitive: GltfPrimitive, packed: GltfDraco): Promise<DracoMesh> {
  const path = `bufferViews[${packed.bufferView}]`;
  const bytes = source.buffers.view(packed.bufferView);
  const { faces, vertices } = dracoCounts(bytes, path);
  checkTriangles(faces, source.limits);
  source.budget.spend(bytes.length + WORKING_BYTES * (faces + vertices));
  return library.use((draco) => {
    const [decoder, buffer, mesh] = [new draco.Decoder(), new draco.DecoderBuffer(), new draco.Mesh()];
    try {
      buffer.Init(new Int8Array(bytes.buffer, bytes.byteOffset, bytes.length), bytes.length);
      const status = decoder.DecodeBufferToMesh(buffer, mesh);
      if (!status.ok()) throw new Error(status.error_msg());
      const decoded = new Decoded(draco, decoder, mesh);
      const result = { indices: decoded.indices(), attributes: readAttributes(source, primitive, packed, decoded) };
      for (const object of [mesh, buffer, decoder]) draco.destroy(object);
      return result;
    } catch (error) {
      if (error instanceof RequestError) throw error;
      throw unreadable(
        `${path} holds damaged Draco data (${shorten(error instanceof Error ? error.message : "it cannot be decoded")}).`,
      );
    }
  });
}

function readAttributes(
  { gltf, budget }: Source,
  primitive: GltfPrimitive,
  packed: GltfDraco,
  decoded: Decoded,
): DracoMesh["attributes"] {
  const attributes = new Map<string, Float32Array>();
  for (const [name, id] of Object.entries(packed.attributes)) {
    const index = primitive.attributes[name];
    if (!DRAWN.test(name) || index === undefined || id === undefined) continue;
    const { type, componentType, normalized } = lookUp(gltf, "accessors", index);
    budget.spend(decoded.vertexCount * ELEMENT_SIZES[type] * ARRAY_TYPES[componentType].BYTES_PER_ELEMENT);
    const values = decoded.attribute(id, componentType, ELEMENT_SIZES[type]);
    attributes.set(name, toFloats(values, normalized || name === "COLOR_0", budget));
  }
  return attributes;
}

/** Copies a decoded mesh out of the decoder's memory. */
class Decoded {
  readonly vertexCount: number;

  constructor(
    private readonly draco: DecoderModule,
    private readonly decoder: Decoder,
    private readonly mesh: Mesh,
  ) {
    this.vertexCount = mesh.num_points();
  }

  indices(): Uint32Array {
    const size = 3 * this.mesh.num_faces() * Uint32Array.BYTES_PER_ELEMENT;
    return new Uint32Array(
      this.copy(size, (pointer) => this.decoder.GetTrianglesUInt32Array(this.mesh, size, pointer)),
    );
  }

  attribute(id: number, componentType: ComponentType, components: number): Components {
    const attribute = this.decoder.GetAttributeByUniqueId(this.mesh, id);
    if (!("ptr" in attribute && attribute.ptr) || attribute.num_components() !== components) {
      throw new Error(`it has no attribute ${id} with ${components} components`);
    }
    const ArrayType = ARRAY_TYPES[componentType];
    const type: DataType = this.draco[DATA_TYPES[componentType]];
    const size = this.vertexCount * components * ArrayType.BYTES_PER_ELEMENT;
    return new ArrayType(
      this.copy(size, (pointer) =>
        this.decoder.GetAttributeDataArrayForAllPoints(this.mesh, attribute, type, size, pointer),
      ),
    );
  }

  private copy(size: number, write: (pointer: number) => unknown): ArrayBuffer {
    const pointer = this.draco._malloc(size);
    if (!pointer || !write(pointer)) throw new Error("its values do not fit their accessors");
    const { buffer } = this.draco.HEAPU8.slice(pointer, pointer + size);
    this.draco._free(pointer);
    return buffer;
  }
}
