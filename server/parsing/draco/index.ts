/** Decodes Draco data, for glTF and for bare files. */

import type { Attribute, Decoder, DecoderModule, Mesh, PointCloud } from "draco3d";
import { RequestError, shorten } from "../../scene/errors.js";
import type { Limits } from "../../scene/limits.js";
import type { Budget } from "../budget.js";
import { checkTriangles, unreadable } from "../problems.js";
import { WasmDecoder } from "../wasm-decoder.js";
import { readDracoHeader } from "./header.js";

/** About what the decoder needs for a face's connectivity or a vertex's values. */
const WORKING_BYTES = 32;

const DATA_TYPES = {
  Int8Array: "DT_INT8",
  Uint8Array: "DT_UINT8",
  Int16Array: "DT_INT16",
  Uint16Array: "DT_UINT16",
  Uint32Array: "DT_UINT32",
  Float32Array: "DT_FLOAT32",
} as const;

interface ArrayType<Values> {
  new (buffer: ArrayBuffer): Values;
  name: string;
  BYTES_PER_ELEMENT: number;
}

const library = new WasmDecoder(async () => {
  const quiet = () => undefined;
  return (await import("draco3d")).default.createDecoderModule({ print: quiet, printErr: quiet });
});

/** `path` names the data in messages. An `Error` from `read` is reported as damage, with its message. */
export async function withDraco<Result>(
  bytes: Uint8Array,
  path: string,
  { limits, budget }: { limits: Limits; budget: Budget },
  read: (geometry: DracoGeometry) => Result,
): Promise<Result> {
  const { isMesh, faces, vertices } = readDracoHeader(bytes, path);
  checkTriangles(isMesh ? faces : vertices, limits);
  budget.spend(bytes.length + WORKING_BYTES * (faces + vertices));
  return library.use((draco) => {
    const [decoder, buffer] = [new draco.Decoder(), new draco.DecoderBuffer()];
    const mesh = isMesh ? new draco.Mesh() : undefined;
    const points = mesh ?? new draco.PointCloud();
    try {
      buffer.Init(new Int8Array(bytes.buffer, bytes.byteOffset, bytes.length), bytes.length);
      const status = mesh ? decoder.DecodeBufferToMesh(buffer, mesh) : decoder.DecodeBufferToPointCloud(buffer, points);
      if (!status.ok()) throw new Error(status.error_msg());
      const result = read(new DracoGeometry(draco, decoder, budget, points, mesh));
      for (const object of [points, buffer, decoder]) draco.destroy(object);
      return result;
    } catch (error) {
      if (error instanceof RequestError || (error instanceof Error && "neededBytes" in error)) throw error;
      const cause = error instanceof Error ? error.message : "it cannot be decoded";
      throw unreadable(`${path} holds damaged Draco data (${shorten(cause)}).`);
    }
  });
}

/** Copies a decoded mesh or point cloud out of the decoder's memory. */
export class DracoGeometry {
  constructor(
    private readonly draco: DecoderModule,
    private readonly decoder: Decoder,
    private readonly budget: Budget,
    private readonly points: PointCloud,
    private readonly mesh?: Mesh,
  ) {}

  /** Undefined for a point cloud. */
  indices(): Uint32Array | undefined {
    const { mesh } = this;
    if (!mesh) return undefined;
    const size = 3 * mesh.num_faces() * Uint32Array.BYTES_PER_ELEMENT;
    return new Uint32Array(this.copy(size, (pointer) => this.decoder.GetTrianglesUInt32Array(mesh, size, pointer)));
  }

  byUniqueId(id: number): Attribute | undefined {
    const attribute = this.decoder.GetAttributeByUniqueId(this.points, id);
    return "ptr" in attribute && attribute.ptr ? attribute : undefined;
  }

  /** The first attribute with this meaning. */
  bySemantic(semantic: "POSITION" | "NORMAL" | "COLOR" | "TEX_COORD"): Attribute | undefined {
    const id = this.decoder.GetAttributeId(this.points, this.draco[semantic]);
    return id < 0 ? undefined : this.decoder.GetAttribute(this.points, id);
  }

  values<Values>(attribute: Attribute, Type: ArrayType<Values>): Values {
    const type = this.draco[DATA_TYPES[Type.name as keyof typeof DATA_TYPES]];
    const size = this.points.num_points() * attribute.num_components() * Type.BYTES_PER_ELEMENT;
    this.budget.spend(size);
    return new Type(
      this.copy(size, (pointer) =>
        this.decoder.GetAttributeDataArrayForAllPoints(this.points, attribute, type, size, pointer),
      ),
    );
  }

  private copy(size: number, write: (pointer: number) => unknown): ArrayBuffer {
    const pointer = this.draco._malloc(size);
    if (!pointer || !write(pointer)) throw new Error("its values do not fit their declared type");
    const { buffer } = this.draco.HEAPU8.slice(pointer, pointer + size);
    this.draco._free(pointer);
    return buffer;
  }
}
