import { PointList } from "../../parsing/point-list.js";
import type { Part, Vec3 } from "../../scene/model.js";
import { narrowPositions } from "../narrow.js";
import { PolygonWriter } from "../polygon-writer.js";

/** A mesh with no material yet. */
export type Shape = Omit<Part, "material">;

/** From the top left of the image. */
export type Uv = [u: number, v: number];

/** Convex polygons over shared vertices, each counter-clockwise from outside. */
export class Polygons {
  private readonly positions = new PointList(0);
  private readonly normals = new PointList(0);
  private readonly uvs: number[] = [];
  private readonly writer: PolygonWriter;

  constructor(triangleCount: number) {
    this.writer = new PolygonWriter(triangleCount);
  }

  /** Returns the new vertex's index. Indices count up from 0. */
  addVertex([x, y, z]: Vec3, normal: Vec3, [u, v]: Uv): number {
    // Adding zero turns -0 into 0, so that equal positions have equal bits.
    this.positions.push(x + 0, y + 0, z + 0);
    this.normals.push(normal[0], normal[1], normal[2]);
    this.uvs.push(u, v);
    return this.positions.count - 1;
  }

  addPolygon(outline: number[]): void {
    this.writer.addConvex(outline);
  }

  finish(): Shape {
    const { positions, matrix } = narrowPositions(this.positions.coordinates());
    return {
      mesh: {
        positions,
        ...this.writer.finish(),
        normals: new Float32Array(this.normals.coordinates()),
        uvs: new Float32Array(this.uvs),
      },
      matrix,
    };
  }
}

export interface Primitive<Options> {
  /** Known without making the polygons, so that the limit is checked first. */
  triangleCount(options: Options): number;
  build(polygons: Polygons, options: Options): void;
}

/** Centred on the origin, with y as its axis. */
export function buildSolid<Options>(primitive: Primitive<Options>, options: Options): Shape {
  const polygons = new Polygons(primitive.triangleCount(options));
  primitive.build(polygons, options);
  return polygons.finish();
}
