/**
 * The formats that are read. A new format is a folder and a row here, and every list of formats derives from this one.
 * Only each folder's detect.ts is imported at start-up. The rest of a folder loads on first use.
 */

import { is3dm } from "./3dm/detect.js";
import { is3ds } from "./3ds/detect.js";
import { is3mf } from "./3mf/detect.js";
import { isAmf, isZippedAmf } from "./amf/detect.js";
import { isDae, isDaeArchive } from "./dae/detect.js";
import { isDraco } from "./drc/detect.js";
import { isFbx } from "./fbx/detect.js";
import type { Format, ReferenceLister } from "./format.js";
import { isGcode } from "./gcode/detect.js";
import { isGlb, isGltfJson } from "./gltf/detect.js";
import { isIfc } from "./ifc/detect.js";
import { isLas } from "./las/detect.js";
import { isObj } from "./obj/detect.js";
import { isOff, resemblesOff } from "./off/detect.js";
import { isPcd } from "./pcd/detect.js";
import { isPly } from "./ply/detect.js";
import { isSogMeta, isSogZip } from "./sog/detect.js";
import { isSplat, resemblesSplat } from "./splat/detect.js";
import { isSpz } from "./spz/detect.js";
import { isIges, isStep } from "./step/detect.js";
import { isStl, resemblesBinaryStl } from "./stl/detect.js";
import { isUsd, isUsdz } from "./usd/detect.js";
import { isVox } from "./vox/detect.js";
import { isVrml, isX3d } from "./vrml/detect.js";
import { resemblesXyz, XYZ_EXTENSIONS } from "./xyz/detect.js";

/** The first match wins, so the surest tests come first. */
export const FORMATS = defineFormats([
  {
    id: "stl",
    name: "STL",
    extensions: ["stl"],
    preference: 10,
    memoryPerByte: 1,
    matches: isStl,
    resembles: resemblesBinaryStl,
    loadReader: async () => (await import("./stl/index.js")).readStl,
  },
  {
    id: "gltf",
    name: "GLB",
    extensions: ["glb"],
    sideExtensions: ["bin"],
    preference: 60,
    memoryPerByte: 0,
    matches: isGlb,
    loadReader: async () => (await import("./gltf/index.js")).readGltf,
    loadReferenceLister: async () => (await import("./gltf/side-files.js")).gltfReferences,
  },
  {
    id: "3mf",
    name: "3MF",
    extensions: ["3mf"],
    preference: 40,
    memoryPerByte: 0,
    matchesZip: is3mf,
    loadReader: async () => (await import("./3mf/index.js")).read3mf,
  },
  {
    id: "ifc",
    name: "IFC",
    extensions: ["ifc", "ifczip"],
    preference: 33,
    memoryPerByte: 1,
    matches: isIfc,
    loadReader: async () => (await import("./ifc/index.js")).readIfc,
  },
  {
    id: "3dm",
    name: "3DM",
    extensions: ["3dm"],
    preference: 24,
    memoryPerByte: 2,
    matches: is3dm,
    loadReader: async () => (await import("./3dm/index.js")).read3dm,
    loadReferenceLister: async () => (await import("./3dm/chunks.js")).rhinoReferences,
  },
  {
    id: "drc",
    name: "Draco",
    extensions: ["drc"],
    preference: 14,
    memoryPerByte: 0,
    matches: isDraco,
    loadReader: async () => (await import("./drc/index.js")).readDraco,
  },
  {
    id: "las",
    name: "LAS",
    extensions: ["las", "laz"],
    preference: 12,
    memoryPerByte: 0,
    matches: isLas,
    loadReader: async () => (await import("./las/index.js")).readLas,
  },
  {
    id: "fbx",
    name: "FBX",
    extensions: ["fbx"],
    preference: 45,
    memoryPerByte: 2,
    matches: isFbx,
    loadReader: async () => (await import("./fbx/index.js")).readFbx,
    loadReferenceLister: async () => (await import("./fbx/index.js")).fbxReferences,
  },
  {
    id: "usd",
    name: "USD",
    extensions: ["usdz", "usd", "usda", "usdc"],
    preference: 45,
    memoryPerByte: 2,
    matches: isUsd,
    matchesZip: isUsdz,
    loadReader: async () => (await import("./usd/index.js")).readUsd,
    loadReferenceLister: async () => (await import("./usd/side-files.js")).usdReferences,
  },
  {
    id: "ply",
    name: "PLY",
    extensions: ["ply"],
    preference: 20,
    memoryPerByte: 0,
    matches: isPly,
    loadReader: async () => (await import("./ply/index.js")).readPly,
    loadReferenceLister: async () => (await import("./ply/index.js")).plyReferences,
  },
  {
    id: "spz",
    name: "SPZ",
    extensions: ["spz"],
    preference: 19,
    memoryPerByte: 0,
    matches: isSpz,
    loadReader: async () => (await import("./spz/index.js")).readSpz,
  },
  // Before glTF, since its meta.json may have an "asset" too.
  {
    id: "sog",
    name: "SOG",
    extensions: ["sog"],
    preference: 18,
    memoryPerByte: 0,
    matches: isSogMeta,
    matchesZip: isSogZip,
    loadReader: async () => (await import("./sog/index.js")).readSog,
    loadReferenceLister: async () => (await import("./sog/meta.js")).sogReferences,
  },
  {
    id: "gltf",
    name: "glTF",
    extensions: ["gltf"],
    sideExtensions: ["bin"],
    preference: 50,
    memoryPerByte: 3,
    matches: isGltfJson,
    loadReader: async () => (await import("./gltf/index.js")).readGltf,
    loadReferenceLister: async () => (await import("./gltf/side-files.js")).gltfReferences,
  },
  {
    id: "dae",
    name: "COLLADA",
    extensions: ["dae"],
    preference: 34,
    memoryPerByte: 3,
    matches: isDae,
    loadReader: async () => (await import("./dae/index.js")).readDae,
    loadReferenceLister: async () => (await import("./dae/index.js")).daeReferences,
  },
  {
    id: "dae",
    name: "KMZ",
    extensions: ["kmz", "zae"],
    preference: 35,
    memoryPerByte: 0,
    matchesZip: isDaeArchive,
    loadReader: async () => (await import("./dae/archive.js")).readDaeArchive,
  },
  {
    id: "amf",
    name: "AMF",
    extensions: ["amf"],
    preference: 25,
    memoryPerByte: 0,
    matches: isAmf,
    matchesZip: isZippedAmf,
    loadReader: async () => (await import("./amf/index.js")).readAmf,
  },
  {
    id: "step",
    name: "STEP",
    extensions: ["step", "stp", "stpz", "p21"],
    preference: 25,
    memoryPerByte: 0,
    matches: isStep,
    loadReader: async () => (await import("./step/index.js")).readStep,
    loadReferenceLister: async () => (await import("./step/side-files.js")).stepReferences,
  },
  {
    id: "iges",
    name: "IGES",
    extensions: ["iges", "igs"],
    preference: 15,
    memoryPerByte: 5,
    matches: isIges,
    loadReader: async () => (await import("./step/iges.js")).readIges,
  },
  {
    id: "vrml",
    name: "VRML",
    extensions: ["wrl", "wrz", "vrml"],
    preference: 32,
    memoryPerByte: 4,
    matches: isVrml,
    loadReader: async () => (await import("./vrml/index.js")).readVrml,
    loadReferenceLister: async () => (await import("./vrml/side-files.js")).vrmlReferences,
  },
  {
    id: "x3d",
    name: "X3D",
    extensions: ["x3d", "x3dv", "x3dz", "x3dvz"],
    preference: 33,
    memoryPerByte: 6,
    matches: isX3d,
    loadReader: async () => (await import("./vrml/index.js")).readVrml,
    loadReferenceLister: async () => (await import("./vrml/side-files.js")).vrmlReferences,
  },
  {
    id: "3ds",
    name: "3DS",
    extensions: ["3ds"],
    preference: 25,
    memoryPerByte: 8,
    matches: is3ds,
    loadReader: async () => (await import("./3ds/index.js")).read3ds,
    loadReferenceLister: async () => (await import("./3ds/index.js")).references3ds,
  },
  {
    id: "off",
    name: "OFF",
    extensions: ["off"],
    preference: 15,
    memoryPerByte: 6,
    matches: isOff,
    resembles: resemblesOff,
    loadReader: async () => (await import("./off/index.js")).readOff,
  },
  {
    id: "vox",
    name: "MagicaVoxel",
    extensions: ["vox"],
    preference: 15,
    memoryPerByte: 2,
    matches: isVox,
    loadReader: async () => (await import("./vox/index.js")).readVox,
  },
  {
    id: "pcd",
    name: "PCD",
    extensions: ["pcd"],
    preference: 4,
    memoryPerByte: 0,
    matches: isPcd,
    loadReader: async () => (await import("./pcd/index.js")).readPcd,
  },
  {
    id: "obj",
    name: "OBJ",
    extensions: ["obj"],
    sideExtensions: ["mtl"],
    preference: 30,
    memoryPerByte: 3,
    matches: isObj,
    loadReader: async () => (await import("./obj/index.js")).readObj,
    loadReferenceLister: async () => (await import("./obj/side-files.js")).objReferences,
  },
  {
    id: "gcode",
    name: "G-code",
    extensions: ["gcode", "bgcode", "gco"],
    preference: 5,
    memoryPerByte: 0,
    matches: isGcode,
    loadReader: async () => (await import("./gcode/index.js")).readGcode,
  },
  {
    id: "splat",
    name: "SPLAT",
    extensions: ["splat"],
    preference: 12,
    memoryPerByte: 0,
    matches: isSplat,
    resembles: resemblesSplat,
    loadReader: async () => (await import("./splat/index.js")).readSplat,
  },
  {
    id: "xyz",
    name: "XYZ",
    extensions: XYZ_EXTENSIONS,
    preference: 3,
    memoryPerByte: 0,
    isTable: true,
    resembles: resemblesXyz,
    loadReader: async () => (await import("./xyz/index.js")).readXyz,
  },
]);

export type FormatId = (typeof FORMATS)[number]["id"];

/** An MTL library is no model, but it has side files of its own. */
export async function loadLibraryLister(): Promise<ReferenceLister> {
  return (await import("./obj/side-files.js")).libraryReferences;
}

/** Infers the union of the rows' ids. */
function defineFormats<Id extends string>(rows: Format<Id>[]): readonly Format<Id>[] {
  return rows;
}
