import draco3d from "draco3d";
import { describe, expect, it } from "vitest";
import { readDracoHeader } from "../../server/parsing/draco/header.js";
import { atCorners } from "./damage.js";
import { bounds, corners, outcome, read } from "./support.js";

const draco = await draco3d.createEncoderModule();
const POSITIONS = Float32Array.of(0, 0, 0, 2, 0, 0, 0, 3, 1);

function encode({ isMesh, method = 0 }) {
  const builder = isMesh ? new draco.MeshBuilder() : new draco.PointCloudBuilder();
  const geometry = isMesh ? new draco.Mesh() : new draco.PointCloud();
  if (isMesh) builder.AddFacesToMesh(geometry, 1, Uint32Array.of(0, 1, 2));
  builder.AddFloatAttribute(geometry, draco.POSITION, 3, 3, POSITIONS);
  builder.AddFloatAttribute(geometry, draco.NORMAL, 3, 3, Float32Array.of(0, 0, 1, 0, 0, 1, 0, 0, 1));
  builder.AddFloatAttribute(geometry, draco.TEX_COORD, 3, 2, Float32Array.of(0, 0.25, 1, 0.25, 0.5, 0.25));
  builder.AddUInt8Attribute(geometry, draco.COLOR, 3, 3, Uint8Array.of(255, 128, 0, 255, 128, 0, 255, 128, 0));
  const [encoder, output] = [new draco.Encoder(), new draco.DracoInt8Array()];
  encoder.SetEncodingMethod(method);
  const length = isMesh
    ? encoder.EncodeMeshToDracoBuffer(geometry, output)
    : encoder.EncodePointCloudToDracoBuffer(geometry, false, output);
  return Buffer.from(Array.from({ length }, (_, at) => output.GetValue(at)));
}

describe("Draco files", () => {
  it.each([
    ["a sequential mesh", { isMesh: true }],
    ["an Edgebreaker mesh", { isMesh: true, method: 1 }],
    ["a point cloud", { isMesh: false }],
  ])("reads %s with its attributes", async (_, options) => {
    const model = await read(encode(options));
    const [{ mesh }] = model.parts;
    expect(model.format).toBe("drc");
    expect(mesh.kind).toBe(options.isMesh ? undefined : "points");
    expect(bounds(corners(model))).toEqual({ min: [0, 0, 0], max: [2, 3, 1] });
    expect(atCorners(mesh, "colors")).toEqual(Array(3).fill([1, 0.2159, 0, 1]));
    expect(atCorners(mesh, "normals")).toEqual(Array(3).fill([0, 0, 1]));
    if (options.isMesh) expect(atCorners(mesh, "uvs").map(([, v]) => v)).toEqual([0.75, 0.75, 0.75]);
  });

  it("reads the counts of older bitstreams", () => {
    const header = (...bytes) => readDracoHeader(Buffer.from([...Buffer.from("DRACO"), ...bytes]), "It");
    const counts = { isMesh: true, faces: 7, vertices: 5 };
    expect(header(1, 1, 1, 1, 0, 0, 2, 9, 0, 0, 0, 5, 0, 0, 0, 7, 0, 0, 0)).toEqual(counts);
    expect(header(2, 1, 1, 1, 0, 0, 2, 9, 5, 7)).toEqual(counts);
    expect(header(2, 1, 1, 0, 0, 0, 7, 0, 0, 0, 5, 0, 0, 0)).toEqual(counts);
  });

  it("refuses too many points by the header alone", async () => {
    const bytes = encode({ isMesh: false });
    bytes.writeUInt32LE(2 ** 31 - 1, 11);
    expect(await outcome(read(bytes))).toMatch(/^limit_exceeded/);
  });

  it("refuses a file that is cut off", async () => {
    const bytes = encode({ isMesh: true, method: 1 });
    for (const length of [8, 12, 20, bytes.length - 5]) {
      expect(await outcome(read(bytes.subarray(0, length)))).toMatch(/^unreadable_model.*Draco/);
    }
  });
});
