import { FloatList } from "../../parsing/float-list.js";
import { PointList } from "../../parsing/point-list.js";
import { checkVertices, maxVertices } from "../../parsing/problems.js";
import { RowFormat } from "../../parsing/rows.js";
import type { Limits } from "../../scene/limits.js";
import type { Statements } from "./statements.js";

const POSITION_ROW = new RowFormat("v %f %f %f%n");
const NORMAL_ROW = new RowFormat("vn %f %f %f%n");
export const [UV_ROW, UVW_ROW] = [new RowFormat("vt %f %f%n"), new RowFormat("vt %f %f %_%n")];
/** Less than most files spend, so that the lists seldom have to grow. */
const BYTES_PER_VERTEX = 48;

/** What the "v", "vt" and "vn" statements hold. */
export class VertexData {
  readonly positions: PointList;
  readonly uvs = new FloatList();
  readonly normals = new FloatList();
  private readonly colors = new FloatList();
  private readonly extras = new Float64Array(4);
  private readonly expected: number;
  private readonly most: number;

  constructor(
    private readonly text: Statements,
    private readonly limits: Limits,
  ) {
    this.most = maxVertices(limits);
    this.expected = Math.ceil(text.bytes.length / BYTES_PER_VERTEX);
    this.positions = new PointList(this.expected);
  }

  readPosition(): void {
    const { text } = this;
    if (this.positions.count === this.most) checkVertices(this.most + 1, this.limits);
    this.positions.push(text.value(), text.value(), text.value());
    if (text.hasValue()) this.readColor();
    else if (text.mayStartRun(true)) this.readRun(POSITION_ROW, this.positions, this.positions.count);
  }

  readUv(): void {
    const { text, uvs } = this;
    if (uvs.length === 2 * this.most) checkVertices(this.most + 1, this.limits, "texture coordinates");
    if (uvs.length === 0) uvs.reserve(2 * this.expected);
    uvs.push(text.value());
    uvs.push(text.hasValue() ? text.number() : 0);
    const format = text.hasValue() ? UVW_ROW : UV_ROW;
    text.skipValues();
    if (text.mayStartRun(true)) this.readRun(format, uvs, uvs.length / 2);
  }

  readNormal(): void {
    if (this.normals.length === 3 * this.most) checkVertices(this.most + 1, this.limits, "normals");
    if (this.normals.length === 0) this.normals.reserve(3 * this.expected);
    for (let axis = 0; axis < 3; axis++) this.normals.push(this.text.value());
    this.text.skipValues();
    if (this.text.mayStartRun(true)) this.readRun(NORMAL_ROW, this.normals, this.normals.length / 3);
  }

  /** As written, with NaN where a vertex has none. */
  rawColors(): Float32Array | undefined {
    if (this.colors.length === 0) return undefined;
    this.padColors(this.positions.count);
    return this.colors.view();
  }

  private readRun(format: RowFormat, list: PointList | FloatList, count: number): void {
    this.text.readRun({ format, maxRows: this.most - count, take: ({ decimals }) => list.append(decimals) });
  }

  /** One more number is a weight, which only curves use. Three are a colour, and four a colour with alpha. */
  private readColor(): void {
    const { text, extras, colors } = this;
    let count = 0;
    extras[3] = Number.NaN;
    while (count < extras.length && text.hasValue()) extras[count++] = text.number();
    text.skipValues();
    if (count < 3) return;
    if (colors.length === 0) colors.reserve(4 * this.expected);
    this.padColors(this.positions.count - 1);
    for (let channel = 0; channel < 4; channel++) colors.push(extras[channel]);
  }

  private padColors(vertices: number): void {
    while (this.colors.length < 4 * vertices) this.colors.push(Number.NaN);
  }
}
