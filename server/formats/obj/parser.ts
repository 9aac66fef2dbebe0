import { NONE } from "../../mesh/surface/surface.js";
import { cached } from "../../parsing/cached.js";
import { checkNames, checkTriangles } from "../../parsing/problems.js";
import { RowFormat } from "../../parsing/rows.js";
import { keyword } from "../../parsing/scanner.js";
import { quote } from "../../scene/errors.js";
import type { Limits } from "../../scene/limits.js";
import { CornerReader } from "./corners.js";
import { CornerIndices, Elements, Runs } from "./elements.js";
import { Polypaint } from "./polypaint.js";
import { FREE_FORM, IGNORED, Statements, withoutComment } from "./statements.js";
import { VertexData } from "./vertices.js";

const [SPACE, F, N, T, V] = keyword(" fntv");
/** Less than most files spend, so that the lists seldom have to grow. */
const BYTES_PER_CORNER = 8;
const MAX_RUN_CORNERS = 4;

const faceFormats = new Map<string, RowFormat>();

/** Reads the statements of an OBJ file into flat lists. */
export class ObjParser {
  readonly data: VertexData;
  readonly faces: Elements;
  readonly lines = new Elements();
  readonly points = new Elements();
  readonly polypaint = new Polypaint();
  readonly uvs: CornerIndices;
  readonly normals: CornerIndices;
  /** The faces' smoothing groups, with 0 for off. Undefined if the file has no "s". */
  smoothing: Runs | undefined;
  /** The index of each name after "usemtl". Elements before the first have the empty name. */
  readonly materialNames = new Map([["", 0]]);
  readonly libraries = new Set<string>();
  /** The first warning of each kind. */
  readonly notes = new Map<"short" | "free-form" | "unknown", string>();
  private readonly text: Statements;
  private readonly cornerReader: CornerReader;
  private readonly groupNames = new Map([["off", 0]]);
  private material = 0;
  private group = 0;
  private drawn = 0;

  constructor(
    bytes: Uint8Array,
    private readonly limits: Limits,
  ) {
    this.text = new Statements(bytes);
    this.data = new VertexData(this.text, limits);
    this.cornerReader = new CornerReader(this.text, this.data);
    const capacity = Math.ceil(Math.min(this.text.bytes.length / BYTES_PER_CORNER, 3 * limits.maxTriangles));
    this.faces = new Elements(capacity);
    this.uvs = new CornerIndices(capacity);
    this.normals = new CornerIndices(capacity);
  }

  parse(): this {
    const readComment = (): void => this.polypaint.read(this.text, this.data.positions.count);
    while (this.text.next(readComment)) if (!this.readCommon()) this.readRare();
    this.cornerReader.checkRange();
    return this;
  }

  /** Takes "v", "vt", "vn" and "f" without making a string. */
  private readCommon(): boolean {
    const { text } = this;
    const { bytes, position } = text;
    if (position + 2 >= bytes.length) return false;
    const first = bytes[position];
    const second = bytes[position + 1];
    const isPair = first === V && (second === T || second === N) && bytes[position + 2] <= SPACE;
    if (!isPair && (second > SPACE || (first !== V && first !== F))) return false;
    text.position += isPair ? 2 : 1;
    if (first === F) this.readFace();
    else if (!isPair) this.data.readPosition();
    else if (second === T) this.data.readUv();
    else this.data.readNormal();
    return true;
  }

  private readRare(): void {
    const { text, data } = this;
    // Files that were joined end to end have byte-order marks inside.
    const word = text.takeWord().trim().toLowerCase();
    if (word === "v") data.readPosition();
    else if (word === "vt") data.readUv();
    else if (word === "vn") data.readNormal();
    else if (word === "f" || word === "fo") this.readFace();
    else if (word === "l") this.readLine();
    else if (word === "p") this.readPoints();
    else if (word === "s") this.readSmoothing();
    else if (word === "usemtl") this.material = numberOf(this.materialNames, text.takeText(), "materials");
    else if (word === "mtllib") checkNames(this.libraries.add(text.takeText()).size, "material files");
    else this.skip(word);
  }

  private readFace(): void {
    const { text, cornerReader, faces } = this;
    const { corners } = faces;
    const first = corners.length;
    while (text.hasValue()) {
      corners.push(cornerReader.read());
      if (cornerReader.uv !== NONE) this.uvs.set(corners.length - 1, cornerReader.uv);
      if (cornerReader.normal !== NONE) this.normals.set(corners.length - 1, cornerReader.normal);
      if (corners.length - first > 2) this.count();
    }
    if (corners.length - first < 3) {
      this.dropFace(first);
      return;
    }
    this.smoothing?.set(faces.rows.count, this.group);
    faces.end(corners.length - first, this.material);
    if (corners.length - first <= MAX_RUN_CORNERS && text.mayStartRun(false)) this.readFaceRun(corners.length - first);
  }

  /** Takes the faces that are written like the last. They share its material and its smoothing group. */
  private readFaceRun(size: number): void {
    const { faces, cornerReader } = this;
    this.text.readRun({
      format: faceFormat(size, cornerReader.uv !== NONE, cornerReader.normal !== NONE),
      maxRows: Math.floor((this.limits.maxTriangles - this.drawn) / (size - 2)),
      indexLimit: this.data.positions.count,
      take: ({ count, i, j, k }) => {
        this.uvs.setMany(faces.corners.length, j);
        this.normals.setMany(faces.corners.length, k);
        faces.corners.append(i);
        faces.rows.addMany(count, size);
        this.drawn += count * (size - 2);
      },
    });
  }

  private dropFace(first: number): void {
    if (this.text.position === this.text.bytes.length) throw this.text.missing("a face's third corner");
    this.faces.corners.length = first;
    this.uvs.resize(first);
    this.normals.resize(first);
    if (this.notes.has("short")) return;
    this.notes.set("short", `Faces of under three corners are left out, the first on line ${this.text.line()}.`);
  }

  private readLine(): void {
    const { lines } = this;
    for (let from = -1; this.text.hasValue(); ) {
      const to = this.cornerReader.read();
      if (from >= 0) {
        lines.corners.push(from);
        lines.corners.push(to);
        lines.end(2, this.material);
        this.count();
      }
      from = to;
    }
  }

  private readPoints(): void {
    while (this.text.hasValue()) {
      this.points.corners.push(this.cornerReader.read());
      this.points.end(1, this.material);
      this.count();
    }
  }

  private readSmoothing(): void {
    const name = withoutComment(this.text.takeText()).toLowerCase();
    this.smoothing ??= new Runs();
    if (/^\d{1,9}$/.test(name)) this.group = Number(name);
    else this.group = name === "" || name === "null" ? 0 : -numberOf(this.groupNames, name, "smoothing groups") >>> 0;
  }

  private skip(word: string): void {
    if (FREE_FORM.has(word)) {
      this.notes.set("free-form", "Free-form curves and surfaces (NURBS) are not drawn.");
    } else if (word !== "" && !word.startsWith("#") && !IGNORED.has(word) && !this.notes.has("unknown")) {
      this.notes.set(
        "unknown",
        `Unknown statements are left out, the first being ${quote(word)} on line ${this.text.line()}.`,
      );
    }
    this.text.skipValues();
  }

  private count(): void {
    if (++this.drawn > this.limits.maxTriangles) checkTriangles(this.drawn, this.limits);
  }
}

function faceFormat(size: number, hasUvs: boolean, hasNormals: boolean): RowFormat {
  const corner = hasNormals ? ` %i/${hasUvs ? "%j" : ""}/%k` : ` %i${hasUvs ? "/%j" : ""}`;
  const format = `f${corner.repeat(size)}%n`;
  return cached(faceFormats, format, () => new RowFormat(format, 1));
}

function numberOf(names: Map<string, number>, name: string, things: string): number {
  const number = names.get(name) ?? names.size;
  checkNames(names.set(name, number).size, things);
  return number;
}
