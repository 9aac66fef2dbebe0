/** Colours a plate by height. Heights are measured from the bed, so each surface is split as it is placed. */

import { splitIntoBands } from "../../mesh/bands.js";
import { elementCount } from "../../mesh/counts.js";
import { cached } from "../../parsing/cached.js";
import { checkParts, checkTriangles } from "../../parsing/problems.js";
import { multiply } from "../../scene/matrix.js";
import type { Matrix, Vec3 } from "../../scene/model.js";
import { NO_COLOR } from "./colors.js";
import type { Child, Node } from "./graph.js";
import type { Change, HeightSettings, Range } from "./height-settings.js";
import type { ModelPart } from "./model-part.js";
import type { ReadState } from "./read-state.js";
import { filamentColor, type Project } from "./slicer.js";
import type { Surface } from "./surfaces.js";

/** In millimetres: far less than a layer, and more than a placed vertex is rounded by. */
const TOLERANCE = 1e-3;
const DEFAULT_LAYER_HEIGHT = 0.2;
const NONE: never[] = [];

/** The heights at which a colour may change, and the colour below each and above the last. */
interface Bands {
  levels: number[];
  colors: number[];
}

export class HeightColors {
  /** By the id of a build item's object. */
  private readonly ranges = new Map<number, Range[]>();
  private triangles = 0;
  private parts = 0;

  constructor(
    private readonly settings: HeightSettings,
    root: ModelPart,
    private readonly millimeters: number,
    private readonly project: Project,
    private readonly state: ReadState,
  ) {
    const places = new Map<number, number>();
    for (const { id } of settings.ranges.size > 0 ? root.build : []) {
      // PrusaSlicer writes each further instance as an object whose one component is the first.
      const [first] = root.objects.get(id)?.components ?? [];
      const owner = first && !project.objects.has(id) && project.objects.has(first.id) ? first.id : id;
      const ranges = settings.ranges.get(cached(places, owner, () => places.size + 1));
      if (ranges) this.ranges.set(id, ranges);
    }
  }

  /** A copy of the plate's tree, in which every surface has its final colour. */
  apply(top: Node, plate: number): Node {
    const written = this.settings.changes.get(plate) ?? NONE;
    if (written.length === 0 && this.ranges.size === 0) return top;
    // Slicers follow tool changes only on a plate that is otherwise printed with one extruder.
    const changes = this.extrudersIn(top).size > 1 ? written.filter(({ color }) => color !== NO_COLOR) : written;
    const known = new Map<Range[], (surface: Surface, extruder: number, matrix: Matrix) => Surface[]>();
    const children = top.children.map((item) => {
      const ranges = this.ranges.get(item.id) ?? NONE;
      if (changes.length === 0 && ranges.length === 0) return item;
      const split = cached(known, ranges, () => this.splitter(changes, ranges));
      const copy = (child: Child, matrix: Matrix, inherited: number): Child => {
        const { node } = child;
        const extruder = node.extruder || child.extruder || inherited;
        const surfaces = node.surfaces.flatMap((surface) => split(surface, extruder, matrix));
        const below = node.children.map((each) => copy(each, multiply(matrix, each.matrix), extruder));
        return { ...child, node: { ...node, surfaces, children: below } };
      };
      return copy(item, item.matrix, 0);
    });
    return { ...top, children };
  }

  private extrudersIn(top: Node): Set<number> {
    const used = new Set<number>();
    const visit = (child: Child, inherited: number): void => {
      const extruder = child.node.extruder || child.extruder || inherited;
      for (const surface of child.node.surfaces) used.add(this.existing(surface.extruder ?? extruder));
      for (const each of child.node.children) visit(each, extruder);
    };
    for (const item of top.children) visit(item, 0);
    for (const ranges of new Set(top.children.map(({ id }) => this.ranges.get(id) ?? NONE))) {
      for (const { extruder } of ranges) used.add(this.existing(extruder));
    }
    return used;
  }

  private existing(extruder: number): number {
    return extruder >= 1 && extruder <= this.project.filaments.length ? extruder : 1;
  }

  /** Instances that stand alike, wherever they are on the bed, share their pieces. */
  private splitter(changes: Change[], ranges: Range[]): (surface: Surface, extruder: number, at: Matrix) => Surface[] {
    const bands = new Map<string, Bands>();
    const pieces = new Map<Surface, Map<string, Surface[]>>();
    return (surface, inherited, placed) => {
      // A colour from the model's own properties is no filament's.
      if (surface.color !== NO_COLOR && !surface.extruder) return [surface];
      const extruder = this.existing(surface.extruder ?? inherited);
      const key = `${extruder} ${surface.isPainted}`;
      const own = cached(bands, key, () => this.bands(extruder, changes, ranges, surface.isPainted));
      const matrix = multiply(placed, surface.matrix);
      const row = [2, 6, 10, 14].map((at) => matrix[at] * this.millimeters);
      const byStance = cached(pieces, surface, () => new Map<string, Surface[]>());
      const result = cached(byStance, `${key} ${row}`, () => this.split(surface, own, row));
      this.triangles = result.reduce((sum, { mesh }) => sum + elementCount(mesh), this.triangles);
      this.parts += result.length;
      checkTriangles(this.triangles, this.state.limits);
      checkParts(this.parts);
      return result;
    };
  }

  private split(surface: Surface, { levels, colors }: Bands, [x, y, z, offset]: number[]): Surface[] {
    const planes = { up: [x, y, z] as Vec3, levels: levels.map((level) => level - offset), tolerance: TOLERANCE };
    let count = this.triangles;
    const meshes = splitIntoBands(surface.mesh, planes, colors, () => checkTriangles(++count, this.state.limits));
    return Array.from(meshes, ([color, mesh]) => ({ ...surface, mesh, color }));
  }

  /** All of an object's surfaces are cut at the same levels, even where their colour stays, so that no crack opens. */
  private bands(own: number, changes: Change[], ranges: Range[], isPainted = false): Bands {
    // A layer is sliced through its middle, so that is where the first layer in a new colour starts to hold the model.
    const half = (this.project.layerHeight || DEFAULT_LAYER_HEIGHT) / 2;
    const heights = [...changes.map(({ z }) => z - half), ...ranges.flatMap(({ bottom, top }) => [bottom, top])];
    const levels = [...new Set(heights)].sort((a, b) => a - b);
    const loaded = new Map<number, number>();
    let tool = 0;
    let next = 0;
    const colors = [-Infinity, ...levels].map((floor) => {
      for (; next < changes.length && changes[next].z - half <= floor; next++) {
        const { extruder, color } = changes[next];
        if (color === NO_COLOR) tool = extruder;
        else loaded.set(this.existing(extruder), color);
      }
      const range = isPainted ? undefined : ranges.find(({ bottom, top }) => bottom <= floor && floor < top);
      const extruder = this.existing(tool || range?.extruder || own);
      return loaded.get(extruder) ?? filamentColor(this.project, extruder);
    });
    return { levels, colors };
  }
}
