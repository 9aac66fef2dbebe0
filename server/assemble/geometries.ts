import { posix } from "node:path";
import type { SentFile } from "../formats/file-set.js";
import { chooseModels, type ModelFiles, modelsNamed } from "../formats/find-models.js";
import { type FileSet, type LoadedModel, type Pose, readModelFile } from "../formats/index.js";
import { elementCount } from "../mesh/counts.js";
import { FaceList } from "../mesh/face-list.js";
import { repairTJunctions } from "../mesh/junctions/index.js";
import { narrowPositions } from "../mesh/narrow.js";
import type { TriangleCheck } from "../mesh/polygon-writer.js";
import { triangulate } from "../mesh/triangulate/index.js";
import { cached } from "../parsing/cached.js";
import { checkParts, quoteAll } from "../parsing/problems.js";
import { type ErrorCode, fieldError, RequestError } from "../scene/errors.js";
import type { Limits } from "../scene/limits.js";
import { DEFAULT_MATERIAL } from "../scene/materials.js";
import type { Mesh, Part, PlateChoice, UpAxis } from "../scene/model.js";
import { type Face, hasRings } from "../scene/schema/faces.js";
import type { Geometry } from "../scene/schema.js";
import { type Arrangement, arrange } from "./arrange/index.js";
import { buildPrimitive, type PrimitiveGeometry } from "./primitives.js";

interface ReadFile {
  file: SentFile;
  model: LoadedModel;
}

/** What a `file` or `data` holds, for one choice of plate. */
interface Source {
  models: ReadFile[];
  arrangements: Map<UpAxis | undefined, Arrangement>;
}

type ByPlate<Value> = Map<PlateChoice | undefined, Value>;

/** These errors leave one file out. Any other, such as a limit, fails the whole request. */
const FILE_ERROR_CODES: ErrorCode[] = ["unreadable_model", "unknown_format", "empty_model", "missing_file"];

/** Turns geometries into parts in their own space. A file or primitive that recurs is made once. */
export class Geometries {
  private readonly models = new Map<SentFile, ByPlate<LoadedModel>>();
  readonly warnings: string[] = [];
  private readonly byName = new Map<string | undefined, ByPlate<Source>>();
  private readonly byData = new Map<string | undefined, ByPlate<Source>>();
  private readonly primitives = new Map<string, Part>();
  private readonly repairs = new Map<Mesh, Mesh>();

  constructor(
    private readonly files: FileSet,
    private readonly limits: Limits,
    private readonly pose: Pose,
  ) {}

  /** The models that a geometry stands for, placed. `path` is where it stands in the scene, or "" for the option `file`. */
  async model(
    { file, data, plate }: Extract<Geometry, { type: "model" }>,
    path: string,
    upAxis: UpAxis | undefined,
    check: TriangleCheck,
  ): Promise<Arrangement> {
    const cache = cached(
      data === undefined ? this.byName : this.byData,
      data ?? file,
      (): ByPlate<Source> => new Map(),
    );
    const source: Source = cache.get(plate) ?? {
      models: await this.readAll(await this.find(file, data, path), plate, check),
      arrangements: new Map(),
    };
    cache.set(plate, source);
    const known = source.arrangements.get(upAxis);
    if (known) return known;
    const arrangement = arrange(
      source.models.map(({ model }) => model),
      upAxis,
    );
    source.arrangements.set(upAxis, arrangement);
    if (source.models.length > 1) this.warnings.push(severalModels(source.models, arrangement.isMoved));
    return arrangement;
  }

  private async find(file: string | undefined, data: string | undefined, path: string): Promise<ModelFiles[]> {
    const { files } = this;
    if (file !== undefined) return modelsNamed(file, files, path ? `${path}.file` : "file");
    if (data === undefined) return chooseModels(files.all, files);
    return chooseModels(files.add(`${path}.data`, decodeBase64(data, `${path}.data`)), files);
  }

  /** Returns the file that was read for each model. One that cannot be read is left out, unless all are. */
  private async readAll(
    models: ModelFiles[],
    plate: PlateChoice | undefined,
    check: TriangleCheck,
  ): Promise<ReadFile[]> {
    const read: ReadFile[] = [];
    const errors: RequestError[] = [];
    let [triangles, parts] = [0, 0];
    for (const formats of models) {
      const first = await this.readFirst(formats, plate, errors);
      if (!first) continue;
      read.push(first);
      const { model } = first;
      triangles = model.parts.reduce((sum, part) => sum + elementCount(part.mesh), triangles);
      parts += model.parts.length;
      check(triangles);
      checkParts(parts);
    }
    if (read.length === 0) throw errors[0];
    this.warnings.push(...errors.map(({ detail }) => `A model file is left out. ${detail}`));
    return read;
  }

  private async readFirst(
    formats: ModelFiles,
    plate: PlateChoice | undefined,
    errors: RequestError[],
  ): Promise<ReadFile | undefined> {
    for (const file of formats) {
      try {
        return { file, model: await this.read(file, plate) };
      } catch (error) {
        if (!(error instanceof RequestError && FILE_ERROR_CODES.includes(error.code))) throw error;
        errors.push(error);
      }
    }
    return undefined;
  }

  private async read(file: SentFile, plate: PlateChoice | undefined): Promise<LoadedModel> {
    const known = cached(this.models, file, (): ByPlate<LoadedModel> => new Map());
    const [first] = known.values();
    if (first && !first.plates?.length) return first;
    const model = known.get(plate) ?? (await readModelFile(file, this.files, this.limits, { ...this.pose, plate }));
    known.set(plate, model);
    return model;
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

/** Folders are left out where they can be, so that the names fit in a warning. */
function severalModels(models: ReadFile[], isMoved: boolean): string {
  const files = models.map(({ file }) => file);
  const short = files.map(({ name }) => posix.basename(name));
  const names = new Set(short).size === short.length ? short : files.map(({ name }) => name);
  const how = isMoved ? "side by side" : "in their own places";
  return `${files.length} models are drawn ${how}. To draw one, name it with "file": ${quoteAll(names)}.`;
}

/** A file's own smoothing, such as OBJ's groups, still wins. Parts that shared a mesh still share one. */
export function withCreaseAngle(parts: Part[], creaseAngle: number | undefined): Part[] {
  if (creaseAngle === undefined) return parts;
  const copies = new Map<Mesh, Mesh>();
  return parts.map((part) => {
    const mesh = copies.get(part.mesh) ?? { ...part.mesh, creaseAngle: part.mesh.creaseAngle ?? creaseAngle };
    copies.set(part.mesh, mesh);
    return { ...part, mesh };
  });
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
