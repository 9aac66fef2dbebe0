import { gzipSync } from "node:zlib";
import { expect, it } from "vitest";
import { readModel } from "../../server/formats/index.js";
import { DEFAULT_LIMITS } from "../../server/scene/limits.js";
import { pack } from "../files/zip/pack.js";
import { binaryStl, outcome } from "./support.js";

const bytes = (text) => Buffer.from(text, "latin1");
const compound = (stream) =>
  Buffer.concat([bytes("\xd0\xcf\x11\xe0".padEnd(1024, "\0")), Buffer.from(stream, "utf16le")]);
const send = (name, content) => outcome(readModel(name, new Map([[name, content]]), DEFAULT_LIMITS));

it.each([
  ["a Blender file", "GLB", bytes("BLENDER-v300REND")],
  ["a Blender file", "GLB", bytes("BLENDER17-01v0500REND")],
  ["a Blender file", "GLB", gzipSync("BLENDER_V249REND")],
  ["a SolidWorks file", "STEP", compound("ISolidWorksInformation")],
  ["a SolidWorks file", "STEP", bytes("\x81\x22\xa3\x44\0\0\0\x04\x99\x14\0\x06\0\x08\0")],
  ["an Inventor file", "STEP", compound("RSeStorage")],
  ["a 3ds Max file", "FBX", compound("VideoPostQueue")],
  ["a Revit file", "IFC", compound("BasicFileInfo")],
  ["a Fusion file", "STEP", pack({ "FusionAssetName[Active]/Manifest.dat": bytes("-") })],
  ["a FreeCAD file", "STEP", pack({ "Document.xml": bytes("<a/>"), "PartShape1.brp": bytes("-") })],
  ["a CATIA file", "STEP", bytes("V5_CFV2\0")],
  ["a Parasolid file", "STEP", bytes("**ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz***\n")],
  ["a SketchUp file", "COLLADA", Buffer.concat([bytes("\xff\xfe\xff\x0e"), Buffer.from("SketchUp Model", "utf16le")])],
  ["a DWG drawing", "STL", bytes("AC1032\0\0")],
  ["a DXF drawing", "STL", bytes("999\r\nwritten by dxflib\r\n  0\r\nSECTION\r\n  2\r\nHEADER\r\n")],
  ["a Maya file", "FBX", bytes("//Maya ASCII 2020 scene\n")],
  ["a Maya file", "FBX", bytes("FOR4\0\0\x10\0MayaFOR4")],
  ["a Cinema 4D file", "FBX", bytes("QC4DC4D6\0\0")],
  ["an OpenSCAD program", "3MF", bytes("// A washer\ndifference() {\n  cylinder(r=4);\n}\n")],
])("names %s by its content, and says to export %s", async (description, format, content) => {
  expect(await send("model.stl", content)).toContain(`${description}, which is not read (export it as ${format}`);
});

it("goes by the extension where the content names no format", async () => {
  const zstandard = bytes("\x28\xb5\x2f\xfd\0\0");
  expect(await send("a.BLEND", zstandard)).toContain("like a Blender file");
  expect(await send("a", zstandard)).toContain("such as a compressed Blender file (export that as GLB)");
  // These bytes alone would be taken for an STL that is cut off.
  const cutOff = binaryStl().subarray(0, -20);
  expect(await send("a", cutOff)).toMatch(/^unreadable_model/);
  expect(await send("a.sldasm", cutOff)).toContain("a SolidWorks file");
});

it("does not go by the extension against the content", async () => {
  expect(await send("a.blend", binaryStl())).toBe("read");
  expect(await send("a.blend", bytes("version https://git-lfs.github.com/spec/v1\n"))).toContain("a Git LFS pointer");
  expect(await send("a.zip", pack({ "a.stl": binaryStl(), "a.f3d": bytes("-") }))).toBe("read");
});
