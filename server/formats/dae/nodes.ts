import { checkDepth, type TreeNode } from "../../mesh/node-tree.js";
import type { XmlElement } from "../../parsing/xml/tree.js";
import { IDENTITY, multiply } from "../../scene/matrix.js";
import type { Matrix } from "../../scene/model.js";
import type { Animations } from "./animations.js";
import { conversion } from "./asset.js";
import type { Document } from "./document.js";
import { localMatrix } from "./transforms.js";

export interface Node extends TreeNode {
  /** From the node's space to the scene's, where the scene first uses it. */
  place: Matrix;
  children: TreeNode[];
}

/** What the budget is charged for each node of each instance's skeleton. */
const JOINT_BYTES = 32;

/** The nodes that a visual scene reaches, as a tree that has no parts yet. */
export class Nodes {
  readonly all = new Map<XmlElement, Node>();
  readonly root: Node;
  private byName?: Map<string | undefined, Node>;

  constructor(
    private readonly document: Document,
    private readonly animations: Animations,
    scene: XmlElement,
  ) {
    this.root = this.read(scene, IDENTITY, 0);
  }

  /** Finds joints by their `sid` under an instance's skeletons, and failing that anywhere, by `sid`, id or name. */
  joints(instance: XmlElement): (name: string) => Matrix | undefined {
    const bySid = new Map<string | undefined, Node | undefined>();
    const reached = new Set(instance.all("skeleton").map((root) => this.document.find("node", root, root.text())));
    for (const element of reached) {
      const sid = element?.attribute("sid");
      if (element && !bySid.has(sid)) bySid.set(sid, this.all.get(element));
      for (const child of element?.all("node") ?? []) reached.add(child);
    }
    this.document.budget.spend(JOINT_BYTES * reached.size);
    this.byName ??= new Map(
      ["name", "sid", "id"].flatMap((key) => [...this.all].map(([element, node]) => [element.attribute(key), node])),
    );
    return (name) => (bySid.get(name) ?? this.byName?.get(name))?.place;
  }

  /** A node that contains itself is tied up as it is, for `flattenTree` to refuse. */
  private read(element: XmlElement, parent: Matrix, depth: number): Node {
    const known = this.all.get(element);
    if (known) return known;
    checkDepth(depth);
    const matrix = localMatrix(element, this.animations);
    const place = matrix === IDENTITY ? parent : multiply(parent, matrix);
    const node: Node = { name: element.attribute("id"), matrix, place, children: [] };
    this.all.set(element, node);
    for (const child of element.children) {
      const target = child.name === "instance_node" ? this.document.instanced("node", child) : child;
      if (target?.name !== "node") continue;
      const change = conversion(this.document, child, target);
      const inner = this.read(target, change === IDENTITY ? place : multiply(place, change), depth + 1);
      node.children.push(change === IDENTITY ? inner : { matrix: change, children: [inner] });
    }
    return node;
  }
}
