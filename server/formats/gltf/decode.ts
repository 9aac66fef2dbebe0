/**
 * Accessors to typed arrays, through glTF-Transform. The library trusts every count and offset and copies every
 * accessor, so it is given only checked accessors that are drawn and that cannot be viewed where they lie.
 */

import { Accessor, ComponentTypeToTypedArray, type GLTF, Logger, WebIO } from "@gltf-transform/core";
import { RequestError } from "../../scene/errors.js";
import type { Limits } from "../../scene/limits.js";
import { unreadable } from "../problems.js";
import type { Buffers } from "./buffers.js";
import { type Gltf, type GltfAccessor, lookUp } from "./schema.js";

export type Components = NonNullable<ReturnType<Accessor["getArray"]>>;

type Layout = Pick<GltfAccessor, "bufferView" | "byteOffset" | "componentType" | "count" | "type">;

export async function decodeAccessors(
  gltf: Gltf,
  wanted: Set<number>,
  buffers: Buffers,
  limits: Limits,
): Promise<Map<number, Components>> {
  checkDecodedSize(gltf, wanted, limits);
  const arrays = new Map<number, Components>();
  const scattered: number[] = [];
  for (const index of wanted) {
    for (const layout of layoutsOf(gltf.accessors[index])) checkLayout(gltf, layout, buffers, index);
    const view = viewInPlace(gltf, gltf.accessors[index], buffers);
    if (view) arrays.set(index, view);
    else scattered.push(index);
  }
  const gathered = await gather(gltf, scattered, buffers);
  for (const [at, index] of scattered.entries()) arrays.set(index, gathered[at]);
  return arrays;
}

/** Accessors may overlap or have no bytes at all, so the size of the file does not bound them. */
function checkDecodedSize(gltf: Gltf, wanted: Set<number>, limits: Limits): void {
  let bytes = 0;
  for (const index of wanted) {
    const { count, type, sparse } = lookUp(gltf, "accessors", index);
    bytes += (count + (sparse?.count ?? 0)) * Accessor.getElementSize(type) * Float32Array.BYTES_PER_ELEMENT;
  }
  if (bytes <= 2 * limits.maxUploadBytes) return;
  throw new RequestError(
    "limit_exceeded",
    `The accessors unpack to ${bytes} bytes, and the limit is ${2 * limits.maxUploadBytes}. ` +
      "Send a smaller model, or raise SHADELINE_MAX_UPLOAD_BYTES.",
  );
}

function layoutsOf(accessor: GltfAccessor): Layout[] {
  if (!accessor.sparse) return [accessor];
  const { count, indices, values } = accessor.sparse;
  return [accessor, { ...indices, count, type: "SCALAR" }, { ...accessor, ...values, count }];
}

function elementBytes({ type, componentType }: Layout): number {
  return Accessor.getElementSize(type) * Accessor.getComponentSize(componentType);
}

function checkLayout(gltf: Gltf, layout: Layout, buffers: Buffers, index: number): void {
  if (layout.bufferView === undefined) return;
  const available = buffers.view(layout.bufferView).length;
  const size = elementBytes(layout);
  const stride = gltf.bufferViews[layout.bufferView].byteStride ?? size;
  if (stride < size) throw unreadable(`accessors[${index}] has elements of ${size} bytes, only ${stride} apart.`);
  const needed = layout.byteOffset + (layout.count > 0 ? stride * (layout.count - 1) + size : 0);
  if (needed > available) throw unreadable(`accessors[${index}] needs ${needed} bytes, but its view has ${available}.`);
}

function viewInPlace(gltf: Gltf, accessor: GltfAccessor, buffers: Buffers): Components | undefined {
  if (accessor.bufferView === undefined || accessor.sparse) return undefined;
  const { byteStride = elementBytes(accessor) } = gltf.bufferViews[accessor.bufferView];
  const bytes = buffers.view(accessor.bufferView);
  const offset = bytes.byteOffset + accessor.byteOffset;
  const ArrayType = ComponentTypeToTypedArray[accessor.componentType];
  if (byteStride !== elementBytes(accessor) || offset % ArrayType.BYTES_PER_ELEMENT !== 0) return undefined;
  return new ArrayType(bytes.buffer as ArrayBuffer, offset, accessor.count * Accessor.getElementSize(accessor.type));
}

async function gather(gltf: Gltf, indices: number[], buffers: Buffers): Promise<Components[]> {
  const accessors = indices.map((index) => gltf.accessors[index]);
  const usedViews = new Set(accessors.flatMap(layoutsOf).map((layout) => layout.bufferView));
  const resources: Record<string, Uint8Array<ArrayBuffer>> = { unused: new Uint8Array() };
  for (const [index, bytes] of buffers.loaded) resources[index] = bytes as Uint8Array<ArrayBuffer>;
  const json: GLTF.IGLTF = {
    asset: { version: "2.0" },
    accessors,
    bufferViews: gltf.bufferViews.map((view, index) =>
      usedViews.has(index) ? view : { buffer: gltf.buffers.length, byteLength: 0 },
    ),
    buffers: [...gltf.buffers.keys(), "unused"].map((name) => ({ uri: String(name), byteLength: 0 })),
  };
  const document = await new WebIO().setLogger(new Logger(Logger.Verbosity.SILENT)).readJSON({ json, resources });
  return document
    .getRoot()
    .listAccessors()
    .map((accessor) => accessor.getArray() as Components);
}
