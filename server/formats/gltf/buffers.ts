import { unescape as unescapeUri } from "node:querystring";
import type { Files } from "../format.js";
import { cutOff, missingFile, unreadable } from "../problems.js";
import { type Gltf, lookUp } from "./schema.js";

/** Finds the bytes of buffer views. A URI is only ever looked up among the files sent. */
export class Buffers {
  readonly loaded = new Map<number, Uint8Array>();

  constructor(
    private readonly gltf: Gltf,
    private readonly binaryChunk: Uint8Array | undefined,
    private readonly files: Files,
  ) {}

  view(index: number): Uint8Array {
    const { buffer, byteOffset, byteLength } = lookUp(this.gltf, "bufferViews", index);
    const bytes = this.loaded.get(buffer) ?? this.load(buffer);
    this.loaded.set(buffer, bytes);
    const end = byteOffset + byteLength;
    if (end > bytes.length) throw cutOff(`bufferViews[${index}] ends at byte ${end} of a buffer of ${bytes.length}`);
    return bytes.subarray(byteOffset, end);
  }

  private load(index: number): Uint8Array {
    const { uri } = lookUp(this.gltf, "buffers", index);
    if (uri?.startsWith("data:")) return Buffer.from(uri.slice(uri.indexOf(",") + 1), "base64");
    if (uri) {
      const file = this.files.get(uri) ?? this.files.get(unescapeUri(uri));
      if (!file) throw missingFile(uri, this.files);
      return file;
    }
    if (!this.binaryChunk) throw unreadable(`buffers[${index}] has no URI, and the file has no binary chunk.`);
    return this.binaryChunk;
  }
}
