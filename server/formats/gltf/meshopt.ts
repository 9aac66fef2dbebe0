/** EXT_meshopt_compression and KHR_meshopt_compression. */

import { MeshoptDecoder } from "meshoptimizer/decoder";
import type { Budget } from "../../parsing/budget.js";
import { unreadable } from "../../parsing/problems.js";
import type { GltfMeshopt } from "./schema.js";

export async function loadMeshopt(): Promise<typeof decodeMeshopt> {
  await MeshoptDecoder.ready;
  return decodeMeshopt;
}

export function decodeMeshopt(source: Uint8Array, layout: GltfMeshopt, budget: Budget, path: string): Uint8Array {
  const { count, byteStride, mode, filter } = layout;
  if (!isAllowed(layout)) {
    throw unreadable(`${path} has a meshopt mode, filter, stride and count that do not go together.`);
  }
  budget.spend(count * byteStride);
  const bytes = new Uint8Array(count * byteStride);
  try {
    MeshoptDecoder.decodeGltfBuffer(bytes, count, byteStride, source, mode, filter);
  } catch {
    throw unreadable(`${path} holds damaged meshopt data.`);
  }
  return bytes;
}

/** The decoder takes these rules of the specification on trust. */
function isAllowed({ count, byteStride, mode, filter }: GltfMeshopt): boolean {
  if (mode !== "ATTRIBUTES") {
    return filter === "NONE" && [2, 4].includes(byteStride) && (mode === "INDICES" || count % 3 === 0);
  }
  if (filter === "QUATERNION") return byteStride === 8;
  return filter === "OCTAHEDRAL" || filter === "COLOR" ? [4, 8].includes(byteStride) : byteStride % 4 === 0;
}
