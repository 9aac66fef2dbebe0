import type { Budget } from "../../parsing/budget.js";
import { cached } from "../../parsing/cached.js";
import { cutOff, missingFile } from "../../parsing/problems.js";
import { quote } from "../../scene/errors.js";
import type { ReadContext } from "../format.js";
import { InvalidItem } from "./faults.js";
import type { decodeMeshopt } from "./meshopt.js";
import { type Gltf, type GltfBufferView, type GltfMeshopt, lookUp } from "./schema.js";
import { decodeDataUri, isDataUri } from "./uris.js";

/** Finds the bytes of buffer views. A buffer that nothing reads, such as meshopt's fallback, need not be there. */
export class Buffers {
  private readonly buffers = new Map<number, Uint8Array>();
  private readonly views = new Map<number, Uint8Array>();
  private decodeMeshopt?: typeof decodeMeshopt;

  constructor(
    private readonly gltf: Gltf,
    private readonly binaryChunk: Uint8Array | undefined,
    private readonly context: ReadContext,
    private readonly budget: Budget,
  ) {}

  /** Loads the decompressor, if the file needs it. */
  async prepare(): Promise<void> {
    if (this.gltf.bufferViews.some(compression)) {
      this.decodeMeshopt = await (await import("./meshopt.js")).loadMeshopt();
    }
  }

  view(index: number): Uint8Array {
    return cached(this.views, index, () => {
      const view = lookUp(this.gltf, "bufferViews", index);
      const packed = compression(view);
      const { buffer, byteOffset, byteLength } = packed ?? view;
      const whole = cached(this.buffers, buffer, () => this.load(buffer));
      const path = `bufferViews[${index}]`;
      const end = byteOffset + byteLength;
      if (end > whole.length)
        throw cutOff(`${path} ends at byte ${end} of ${this.describe(buffer)}, which has ${whole.length}`);
      const bytes = whole.subarray(byteOffset, end);
      return packed && this.decodeMeshopt ? this.decodeMeshopt(bytes, packed, this.budget, path) : bytes;
    });
  }

  private load(index: number): Uint8Array {
    const { uri } = lookUp(this.gltf, "buffers", index);
    if (!uri) {
      if (this.binaryChunk) return this.binaryChunk;
      throw new InvalidItem(`buffers[${index}] has no URI, and the file has no binary chunk.`);
    }
    if (isDataUri(uri)) return decodeDataUri(uri);
    const file = this.context.sideFile(uri);
    if (!file) throw missingFile(uri, this.context.fileNames);
    return file.bytes;
  }

  private describe(index: number): string {
    const { uri } = lookUp(this.gltf, "buffers", index);
    return uri && !isDataUri(uri) ? quote(uri) : `buffers[${index}]`;
  }
}

function compression(view: GltfBufferView | undefined): GltfMeshopt | undefined {
  return view?.extensions?.KHR_meshopt_compression ?? view?.extensions?.EXT_meshopt_compression;
}
