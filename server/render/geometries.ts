import type { SentFile } from "../formats/file-set.js";
import { chooseModel, type FileSet, modelNamed, type Pose, readModelFile } from "../formats/index.js";
import { narrowPositions } from "../formats/narrow.js";
import { FaceList } from "../mesh/face-list.js";
import { repairTJunctions } from "../mesh/junctions/index.js";
import type { TriangleCheck } from "../mesh/polygon-writer.js";
import { triangulate } from "../mesh/triangulate/index.js";
import { fieldError } from "../scene/errors.js";
import type { Limits } from "../scene/limits.js";
import { DEFAULT_MATERIAL } from "../scene/materials.js";
import type { Mesh, Model, Part } from "../scene/model.js";
import { type Face, hasRings } from "../scene/schema/faces.js";
import type { Geometry } from "../scene/schema.js";
import { buildPrimitive, type PrimitiveGeometry } from "./primitives/index.js";

/** Turns geometries into parts in their own space. A file or primitive that recurs is made once. */
export class Geometries {
  /** In the order of their first use. */
  readonly models = new Map<SentFile, Model>();
  private readonly byName = new Map<string, SentFile>();
  private readonly byData = new Map<string, SentFile>();
  private readonly primitives = new Map<string, Part>();
  private readonly repairs = new Map<Mesh, Mesh>();

  constructor(
    private readonly files: FileSet,
    private readonly limits: Limits,
    private readonly pose: Pose,
  ) {}

  /** `path` is where the geometry stands in the scene. */
  async model({ file, data = "" }: Extract<Geometry, { type: "model" }>, path: string): Promise<Model> {
    const cache = file === undefined ? this.byData : this.byName;
    const source =
      cache.get(file ?? data) ??
      (file === undefined ? this.addData(data, `${path}.data`) : modelNamed(file, this.files, `${path}.file`));
    cache.set(file ?? data, source);
    const model = this.models.get(source) ?? (await readModelFile(source, this.files, this.limits, this.pose));
    this.models.set(source, model);
    return model;
  }

  private addData(data: string, path: string): SentFile {
    return chooseModel(this.files.add(path, decodeBase64(data, path)), path);
  }

  repaired(part: Part, check: TriangleCheck): Part {
    const mesh = this.repairs.get(part.mesh) ?? repairTJunctions(part.mesh, check);
    this.repairs.set(part.mesh, mesh);
    return { ...part, mesh };
  }

  primitive(geometry: PrimitiveGeometry): Part {
    const key = JSON.stringify(geometry);
    const part = this.primitives.get(key) ?? { ...buildPrimitive(geometry), material: DEFAULT_MATERIAL };
    this.primitives.set(key, part);
    return part;
  }
}

export function meshPart(geometry: Extract<Geometry, { type: "mesh" }>, check: TriangleCheck): Part {
  const { positions, matrix } = narrowPositions(geometry.positions);
  const mesh: Mesh = {
    positions,
    indices: geometry.indices && new Uint32Array(geometry.indices),
    normals: geometry.normals && new Float32Array(geometry.normals),
    colors: geometry.colors && withAlpha(geometry.colors),
    uvs: geometry.uvs && new Float32Array(geometry.uvs),
    sharpEdges: geometry.sharpEdges && new Uint32Array(geometry.sharpEdges.flat()),
    creaseAngle: geometry.creaseAngle,
  };
  const { faces } = geometry;
  return { mesh: faces ? triangulate(mesh, listFaces(faces), check) : mesh, material: DEFAULT_MATERIAL, matrix };
}

function listFaces(faces: Face[]): FaceList {
  const list = new FaceList();
  for (const face of faces) {
    if (hasRings(face)) for (const ring of face) list.addRing(ring);
    else list.addRing(face);
    list.endFace();
  }
  return list;
}

function withAlpha(rgb: number[]): Float32Array {
  const rgba = new Float32Array((rgb.length / 3) * 4).fill(1);
  for (let at = 0; at < rgb.length; at++) rgba[at + Math.floor(at / 3)] = rgb[at];
  return rgba;
}

/** Takes either alphabet, line breaks and a data URL. Node alone would skip other characters without a word. */
function decodeBase64(data: string, path: string): Uint8Array {
  const text = data.replace(/^data:[^,]*;base64,/, "");
  const bad = text.search(/[^\w+/=\s-]/);
  if (bad >= 0) {
    throw fieldError(path, `Expected base64, but it has ${JSON.stringify(text[bad])}. To name a file, use "file".`);
  }
  return Buffer.from(text, "base64");
}
