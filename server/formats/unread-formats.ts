/** Model formats that are not read, most of them one program's own, each with what to export in its place. */

import { withoutGz } from "../files/side-files.js";
import { isZip, openZip, type Zip } from "../files/zip/index.js";
import { signature } from "../parsing/bytes.js";
import { unlessRefused } from "../parsing/problems.js";
import { MODEL_NAME } from "./names.js";

export interface UnreadFormat {
  description: string;
  /** The formats to export. */
  exports: string;
  /** In lower case, between spaces. */
  extensions: string;
  /** Matched against the first bytes as characters. */
  start?: RegExp;
  /** The name of a stream, for a format that is a compound document. */
  stream?: string;
  /** Matched against each entry's name, for a format that is a zip. */
  entry?: RegExp;
}

const START_BYTES = 264;
const COMPOUND_DOCUMENT = "\xd0\xcf\x11\xe0";

/** From a description and a list of extensions, for formats that share their advice. */
function exporting(exports: string, rows: [string, string, Partial<UnreadFormat>?][]): UnreadFormat[] {
  return rows.map(([description, extensions, tests]) => ({ description, extensions, exports, ...tests }));
}

const UNREAD_FORMATS: UnreadFormat[] = [
  ...exporting("STEP", [
    // Since 2015 the container is SolidWorks's own, with a version at byte 4 and a marker before each stream.
    ["a SolidWorks file", "sldprt sldasm", { start: /^.{4}\0{3}\cD.*\cT\0\cF\0[\b]\0/s, stream: "ISolidWorks" }],
    ["an Inventor file", "ipt iam", { stream: "RSeStorage" }],
    ["a Fusion file", "f3d f3z", { entry: /^FusionAssetName\[|\.f3d$/ }],
    ["a FreeCAD file", "fcstd", { entry: /^(GuiDocument\.xml|[^/]*Shape\d*\.brp)$/ }],
    ["a CATIA file", "catpart catproduct cgr 3dxml", { start: /^V5_CFV\d/, entry: /\.3drep$/i }],
    ["a Creo or NX file", "prt", { start: /^(#UGC:\d|SPLMSSTR)/ }],
    ["a Solid Edge file", "par psm"],
    ["a Parasolid file", "x_t x_b xmt_txt xmt_bin", { start: /^\*\*ABCDEFGHIJKLMNOPQRSTUVWXYZ/ }],
    ["an ACIS file", "sat sab", { start: /^(ACIS|ASM) BinaryFile/ }],
    ["a JT file", "jt", { start: /^Version \d+\.\d+( JT| {20})/ }],
    ["an OpenCASCADE shape", "brep", { start: /^\s*(DBRep_DrawableShape|CASCADE Topology)/ }],
  ]),
  ...exporting("IFC", [
    ["a Revit file", "rvt rfa", { stream: "BasicFileInfo" }],
    ["an Archicad file", "pln"],
  ]),
  ...exporting("STL or IGES", [
    ["a DWG drawing", "dwg", { start: /^AC10\d\d/ }],
    ["a DXF drawing", "dxf", { start: /^(AutoCAD Binary DXF|\s*(999\s*\n[^\n]*\n\s*)*0\s+SECTION)/ }],
  ]),
  ...exporting("3MF or STL", [
    ["an OpenSCAD program", "scad", { start: /^[ \t]*(\$fn\s*=|(module \w+|difference|union)\s*\(.*\)\s*\{)/m }],
  ]),
  ...exporting("LAS or XYZ", [
    ["a Leica PTX scan", "ptx", { start: /^(\d+[ \t]*\r?\n){2}(\S+ \S+ \S+ *\r?\n){4}\S+ \S+ \S+ 0/ }],
  ]),
  ...exporting("GLB", [["a Blender file", "blend blend1", { start: /^BLENDER([-_][vV]|\d\d-)/ }]]),
  ...exporting("COLLADA or GLB", [["a SketchUp file", "skp", { start: /^\xff\xfe\xff.S\0k\0e\0t\0c\0h\0U\0p\0/s }]]),
  ...exporting("FBX or OBJ", [
    ["a 3ds Max file", "max", { stream: "VideoPostQueue" }],
    ["a Maya file", "ma mb", { start: /^(\/\/Maya ASCII|FOR[48].{4,12}Maya)/s }],
    ["a Cinema 4D file", "c4d", { start: /^.C4DC4D6/s }],
    ["a LightWave or Modo file", "lwo lws lxo", { start: /^(FORM.{4}(LWO[B23]|LXOB)|LWSC\s)/s }],
    ["a ZBrush file", "ztl zpr", { start: /^ZBrush File/ }],
    ["a Houdini file", "hip hipnc hiplc bgeo"],
    ["an Alembic file", "abc", { start: /^Ogawa/ }],
    ["a DirectX model", "x", { start: /^xof 03/ }],
    ["a game's model", "md2 md3 md5mesh mdl smd ms3d b3d iqm pmx", { start: /^(IDP[23O]|IDST|MS3D0|BB3D|INTERQUAKE)/ }],
  ]),
];

export function unreadFormatOf(bytes: Uint8Array): UnreadFormat | undefined {
  const head = signature(bytes, START_BYTES);
  if (head.startsWith(COMPOUND_DOCUMENT)) {
    const whole = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
    return UNREAD_FORMATS.find(({ stream }) => stream && whole.includes(Buffer.from(stream, "utf16le")));
  }
  if (!isZip(bytes)) return UNREAD_FORMATS.find(({ start }) => start?.test(head));
  return unlessRefused(() => unreadFormatOfZip(openZip(bytes)));
}

/** A zip that holds a model too is a folder of files, whatever else is in it. */
export function unreadFormatOfZip({ entries }: Zip): UnreadFormat | undefined {
  const format = UNREAD_FORMATS.find(({ entry }) => entry && entries.some(({ name }) => entry.test(name)));
  return format && !entries.some(({ name }) => MODEL_NAME.test(name)) ? format : undefined;
}

export function unreadFormatByName(name: string): UnreadFormat | undefined {
  const extension = /\.(\w+)$/.exec(withoutGz(name))?.[1].toLowerCase() ?? "";
  return UNREAD_FORMATS.find(({ extensions }) => extensions.split(" ").includes(extension));
}
