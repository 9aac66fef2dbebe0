import draco3d from "draco3d";
import fc from "fast-check";
import { MeshoptEncoder } from "meshoptimizer/encoder";
import { expect, it } from "vitest";
import { corners, glb, outcome, TETRAHEDRON } from "../support.js";
import { meshOf, open } from "./support.js";

const POSITIONS = new Float32Array(TETRAHEDRON.flat());
const POSITION = { componentType: 5126, type: "VEC3", count: 12 };
const sorted = (model) => corners(model).map(String).sort();
const expected = sorted(await open(glb([POSITIONS])));
const draco = await draco3d.createEncoderModule();
await MeshoptEncoder.ready;

function dracoFile(method, hasMetadata = false) {
  const [builder, mesh, encoder, output] = [
    new draco.MeshBuilder(),
    new draco.Mesh(),
    new draco.Encoder(),
    new draco.DracoInt8Array(),
  ];
  const id = builder.AddFloatAttribute(mesh, draco.POSITION, 12, 3, POSITIONS);
  builder.AddFacesToMesh(mesh, 4, Uint32Array.from(Array(12).keys()));
  if (hasMetadata) {
    const metadata = new draco.Metadata();
    new draco.MetadataBuilder().AddStringEntry(metadata, "name", "tetrahedron");
    builder.AddMetadata(mesh, metadata);
    builder.SetMetadataForAttribute(mesh, id, metadata);
  }
  encoder.SetEncodingMethod(method);
  const data = Int8Array.from({ length: encoder.EncodeMeshToDracoBuffer(mesh, output) }, (_, at) =>
    output.GetValue(at),
  );
  const extensions = { KHR_draco_mesh_compression: { bufferView: 0, attributes: { POSITION: id } } };
  // The accessor declares one triangle of the four.
  return glb([data], { accessors: [{ ...POSITION, count: 3 }], meshes: meshOf({ extensions }) });
}

function meshoptFile(name, overrides = {}) {
  const data = MeshoptEncoder.encodeGltfBuffer(new Uint8Array(POSITIONS.buffer), 12, 12, "ATTRIBUTES").slice();
  const packed = { buffer: 0, byteLength: data.length, byteStride: 12, count: 12, mode: "ATTRIBUTES", ...overrides };
  const json = {
    accessors: [{ ...POSITION, bufferView: 0 }],
    buffers: [{}, { uri: "fallback.bin" }],
    extensionsRequired: [name],
  };
  return glb([data], json, [{ buffer: 1, byteLength: 144, extensions: { [name]: packed } }]);
}

const FILES = {
  "sequential Draco": dracoFile(draco.MESH_SEQUENTIAL_ENCODING),
  "Edgebreaker Draco": dracoFile(draco.MESH_EDGEBREAKER_ENCODING),
  "Draco with metadata": dracoFile(draco.MESH_EDGEBREAKER_ENCODING, true),
  "EXT meshopt": meshoptFile("EXT_meshopt_compression"),
  "KHR meshopt": meshoptFile("KHR_meshopt_compression"),
};

it.each(Object.entries(FILES))("reads %s, and counts its true triangles", async (_, bytes) => {
  expect(sorted(await open(bytes))).toEqual(expected);
  expect(await outcome(open(bytes, { limits: { maxTriangles: 3 } }))).toMatch(/^limit_exceeded.*least 4 triangles/);
});

it("refuses meshopt data that is too large or misdescribed", async () => {
  const refusal = (overrides) => outcome(open(meshoptFile("EXT_meshopt_compression", overrides)));
  expect(await refusal({ count: 1e9 })).toMatch(/^limit_exceeded.*unpacks/);
  expect(await refusal({ filter: "QUATERNION" })).toMatch(/^unreadable_model.*do not go together/);
});

it.each(Object.entries(FILES))("reads or refuses damaged %s, and recovers", async (_, file) => {
  const start = file.indexOf("BIN\0") + 4;
  const property = fc.asyncProperty(
    fc.integer({ min: start, max: file.length - 1 }),
    fc.nat(255),
    async (at, value) => {
      const bytes = Buffer.from(file).fill(value, at, at + 1);
      expect(await outcome(open(bytes))).toMatch(/^(read|unreadable_model|limit_exceeded)/);
    },
  );
  await fc.assert(property, { seed: 1, numRuns: 40 });
  expect(sorted(await open(file))).toEqual(expected);
});
