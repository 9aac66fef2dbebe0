/** Follows the build through components and parts. Each object becomes one node, however often it is placed. */

import type { Operation } from "../../mesh/boolean/index.js";
import { BooleanFailure } from "../../mesh/boolean/work.js";
import { elementCount } from "../../mesh/counts.js";
import { checkCount, checkParts, checkTriangles, unreadable } from "../../parsing/problems.js";
import { quote } from "../../scene/errors.js";
import { IDENTITY, multiply, scaling } from "../../scene/matrix.js";
import type { Matrix } from "../../scene/model.js";
import { MILLIMETERS } from "../../scene/units.js";
import { buildLattice } from "./lattice/index.js";
import { type ModelObject, ModelPart, type Reference } from "./model-part.js";
import type { ReadState } from "./read-state.js";
import type { Project, SlicerObject, SlicerPart } from "./slicer.js";
import { type Body, bodiesOf, combine, cutBodies, negativeBodies } from "./solids.js";
import { buildSurfaces, type Surface } from "./surfaces.js";
import { decodeLayers } from "./triangle-properties.js";

const MAX_NESTING = 256;
/** Placing a mesh takes a step for each level above it. This many steps count as one more mesh. */
const STEPS_PER_PART = 8;

export interface Child {
  /** The object's, in its own part. */
  id: number;
  node: Node;
  matrix: Matrix;
  /** Zero to inherit it. */
  extruder: number;
  isNegative?: boolean;
}

export interface Node {
  surfaces: Surface[];
  children: Child[];
  extruder: number;
  /** These count everything below, with every instance. */
  triangles: number;
  parts: number;
  steps: number;
  height: number;
}

export class Graph {
  private readonly parts = new Map<string, ModelPart>();
  private readonly nodes = new Map<ModelObject, Node>();
  private readonly open = new Set<ModelObject>();

  constructor(
    private readonly root: ModelPart,
    private readonly project: Project,
    private readonly state: ReadState,
  ) {
    this.parts.set(root.name, root);
  }

  /** The length of the build's unit. */
  get millimeters(): number {
    return MILLIMETERS.get(this.root.unit) ?? 1;
  }

  items(): Reference[] {
    return this.root.build.length > 0 ? this.root.build : this.unplacedObjects();
  }

  /** Reads only the parts that these items need. */
  async build(items: Reference[]): Promise<Node> {
    return this.measure([], await this.children(items, this.root), 0);
  }

  private unplacedObjects(): Reference[] {
    const objects = [...this.root.objects.values()];
    if (objects.length > 0) this.state.warn("The build places no object, so all are drawn where they are defined.");
    const used = new Set(objects.flatMap(({ components }) => components.filter((c) => !c.path).map((c) => c.id)));
    for (const { lattice } of objects) for (const id of lattice?.undrawnMeshes ?? []) used.add(id);
    const tops = objects.filter(({ id }) => !used.has(id));
    // If no object is a root, there is a cycle. Following any object will report it.
    return (tops.length > 0 ? tops : objects).map(({ id }) => ({ id, path: "", matrix: IDENTITY }));
  }

  private async children(references: Reference[], from: ModelPart, pieces: SlicerPart[] = []): Promise<Child[]> {
    const byId = new Map(pieces.map((piece) => [piece.id, piece]));
    const children: Child[] = [];
    for (const [at, { id, path, matrix }] of references.entries()) {
      // Parts that share a mesh share an id too, so their order tells them apart.
      const piece = pieces[at]?.id === id ? pieces[at] : byId.get(id);
      if (piece?.isPrinted === false && !piece.isNegative) continue;
      const part = path ? await this.part(path, from) : from;
      const object = part?.objects.get(id);
      if (part && !object) this.state.warn(`Object ${id} is used, but ${quote(part.name)} does not define it.`);
      if (!part || !object || object.cura?.isPrinted === false) continue;
      const node = this.nodes.get(object) ?? (await this.node(object, part));
      if (node.parts === 0) continue;
      const { extruder = 0, isNegative } = piece ?? {};
      children.push({ id, node, matrix: convertUnit(matrix, part, from), extruder, isNegative });
    }
    return children;
  }

  private async part(path: string, from: ModelPart): Promise<ModelPart | undefined> {
    const name = this.state.source.find(path, from.name);
    if (!name) return this.state.warn(`The model part ${quote(path)} is missing from the package.`);
    const part = this.parts.get(name) ?? (await ModelPart.read(name, this.state));
    this.parts.set(name, part);
    return part;
  }

  private async node(object: ModelObject, part: ModelPart): Promise<Node> {
    if (this.open.has(object)) {
      throw unreadable(`Object ${object.id} of ${quote(part.name)} contains itself: its components form a cycle.`);
    }
    checkNesting(this.open.add(object).size);
    const settings = part === this.root ? this.project.objects.get(object.id) : undefined;
    const components = object.operation ? [] : await this.children(object.components, part, settings?.parts);
    await decodeLayers(object, part.properties, this.state);
    const own = object.mesh && settings?.parts.find(({ id }) => id === object.id);
    const surfaces = own?.isPrinted === false ? [] : this.surfaces(object, part, settings);
    const made = object.operation ? await this.boolean(object, object.operation, part) : [];
    const lattice = own?.isPrinted === false ? [] : await buildLattice(object, part, this.state);
    // The mesh comes last, since its properties prevail where a beam is flush with it.
    const [left, children] = await this.cut(object, [...made, ...lattice, ...surfaces], components, settings);
    const node = this.measure(left, children, own?.extruder || settings?.extruder || object.cura?.extruder || 0);
    this.open.delete(object);
    this.nodes.set(object, node);
    return node;
  }

  private surfaces(object: ModelObject, { properties }: ModelPart, settings?: SlicerObject): Surface[] {
    const { project, state } = this;
    const volumes = settings?.volumes ?? [];
    return object.mesh ? buildSurfaces(object.mesh, { object, properties, project, state, volumes }) : [];
  }

  private async boolean(object: ModelObject, operation: Operation, part: ModelPart): Promise<Surface[]> {
    const operands: Child[][] = [];
    // One by one, so that an operand that is missing or empty keeps its place.
    for (const reference of object.components) operands.push(await this.children([reference], part));
    this.measure([], operands.flat(), 0);
    const shapes = operands.map((children) => children.flatMap((child) => bodiesBelow(child)));
    const result = await combine(operation, shapes, this.state);
    if (!(result instanceof BooleanFailure)) return result;
    // Drawn together, the operands of a union look the same as the union.
    if (operation === "union") return shapes.flat(2).map((surface) => ({ ...surface, overlaps: true }));
    this.state.warn(`Object ${object.id} is drawn as the base of its ${operation}, because ${result.message}.`);
    return shapes[0].flat();
  }

  /** What the object's negative volumes leave of its own surfaces and of its other components. */
  private async cut(
    { id, mesh }: ModelObject,
    surfaces: Surface[],
    components: Child[],
    settings?: SlicerObject,
  ): Promise<[Surface[], Child[]]> {
    const children = components.filter(({ isNegative }) => !isNegative);
    const volumes = negativeBodies(mesh, settings?.volumes ?? []);
    if (volumes.length === 0 && children.length === components.length) return [surfaces, children];
    this.measure(surfaces, components, 0);
    const negatives = components.filter(({ isNegative }) => isNegative).flatMap((child) => bodiesBelow(child));
    const groups = [bodiesOf(surfaces), ...children.map((child) => bodiesBelow(child))];
    const cut = await cutBodies(groups.flat(), volumes.concat(negatives), id, this.state);
    let next = 0;
    const [own, ...others] = groups.map((bodies) => bodies.flatMap(() => cut[next++]));
    const replace = (child: Child, at: number): Child => {
      return {
        ...child,
        matrix: IDENTITY,
        node: { ...child.node, ...this.measure(others[at], [], child.node.extruder) },
      };
    };
    return [own, children.map(replace)];
  }

  /** Adds up what placing the node would make, and refuses before any of it is made. */
  private measure(surfaces: Surface[], children: Child[], extruder: number): Node {
    const triangles = surfaces.reduce((sum, { mesh }) => sum + elementCount(mesh), 0);
    const total: Node = { surfaces, children, extruder, triangles, parts: surfaces.length, steps: 1, height: 0 };
    for (const { node } of children) {
      total.triangles += node.triangles;
      total.parts += node.parts;
      total.steps += node.steps;
      total.height = Math.max(total.height, node.height + 1);
    }
    checkTriangles(total.triangles, this.state.limits);
    checkParts(Math.max(total.parts, Math.floor(total.steps / STEPS_PER_PART)));
    checkNesting(total.height);
    return total;
  }
}

function bodiesBelow({ node, matrix }: Child, outer = IDENTITY): Body[] {
  const placed = multiply(outer, matrix);
  return bodiesOf(node.surfaces, placed).concat(node.children.flatMap((child) => bodiesBelow(child, placed)));
}

function checkNesting(depth: number): void {
  checkCount(depth, MAX_NESTING, "levels of nested components", "Flatten the assembly.");
}

function convertUnit(matrix: Matrix, part: ModelPart, into: ModelPart): Matrix {
  const own = MILLIMETERS.get(part.unit);
  const scale = own === undefined ? 1 : own / (MILLIMETERS.get(into.unit) ?? 1);
  return scale === 1 ? matrix : multiply(matrix, scaling([scale, scale, scale]));
}
