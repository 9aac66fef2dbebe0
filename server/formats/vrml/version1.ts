/** Rewrites VRML 1, where a node changes the state for those that follow it, as VRML 2's shapes. */

import { IDENTITY, multiply } from "../../scene/matrix.js";
import { claimMemory } from "../../scene/memory.js";
import type { Matrix } from "../../scene/model.js";
import { checkDepth, derive, listNode, type Node, type Numbers, nodes, numbers, scalar, strings } from "./graph.js";
import { transformOf } from "./transform.js";

interface State {
  matrix: Matrix;
  /** The latest node of each type. */
  latest: Map<string, Node>;
}

const PROPERTIES =
  /^(Coordinate3|Normal|Material|(Normal|Material)Binding|ShapeHints|Texture2(Transform)?|TextureCoordinate2)$/;
const SHAPES = /^(Indexed(Face|Line)Set|PointSet|Cube|Sphere|Cone|Cylinder)$/;
const GROUPS = /^((Transform)?Separator|Group|WWWAnchor|Switch|LOD)$/;
const NUMBERS_A_COPY = 32;
const DEFAULT_CREASE_ANGLE = 0.5;

export function fromVersion1(roots: Node[]): Node[] {
  const found: Node[] = [];
  const visit = (node: Node, state: State, depth: number): void => {
    checkDepth(depth);
    node.file.tally.addCopies(1);
    const { type } = node;
    if (PROPERTIES.test(type)) state.latest.set(type, node);
    else if (/^(Transform|Translation|Rotation|Scale)$/.test(type)) {
      state.matrix = multiply(state.matrix, transformOf(node, "scaleFactor"));
    } else if (type === "MatrixTransform") {
      if (numbers(node, "matrix").length === 16) state.matrix = multiply(state.matrix, [...numbers(node, "matrix")]);
    } else if (GROUPS.test(type)) {
      const isSeparate = type === "Separator" || type === "WWWAnchor";
      const inner = isSeparate ? { ...state, latest: new Map(state.latest) } : state;
      const { matrix } = state;
      for (const next of shown(node)) visit(next, inner, depth + 1);
      if (type === "TransformSeparator") state.matrix = matrix;
    } else {
      node.file.tally.addCopies(4);
      const children = SHAPES.test(type) ? toShape(node, state) : node;
      found.push(derive(listNode(node, "", "matrix", state.matrix), "MatrixTransform", { children }));
    }
  };
  const state: State = { matrix: IDENTITY, latest: new Map() };
  for (const root of roots) visit(root, state, 0);
  return found;
}

function shown(group: Node): Node[] {
  const all = nodes(group, "children");
  if (group.type !== "Switch") return group.type === "LOD" ? all.slice(0, 1) : all;
  const choice = scalar(group, "whichChild", -1);
  if (choice === -3) return all;
  return choice < 0 ? [] : all.slice(choice, choice + 1);
}

function toShape(node: Node, { latest }: State): Node {
  const empty = listNode(node, "", "", []);
  const appearance = derive(empty, "Appearance", {
    material: latest.get("Material"),
    texture: toTexture(latest.get("Texture2")),
    textureTransform: latest.get("Texture2Transform"),
  });
  return derive(empty, "Shape", {
    appearance,
    geometry: node.type.endsWith("Set") ? toSet(node, latest) : toSolid(node),
  });
}

function toTexture(node: Node | undefined): Node | undefined {
  if (!node) return undefined;
  const [repeatS, repeatT] = ["wrapS", "wrapT"].map((field) => [Number(strings(node, field)[0] !== "CLAMP")]);
  return derive(node, strings(node, "filename")[0] ? "ImageTexture" : "PixelTexture", { repeatS, repeatT });
}

function toSolid(node: Node): Node {
  if (node.type === "Cube") {
    return derive(node, "Box", { size: ["width", "height", "depth"].map((field) => scalar(node, field, 2)) });
  }
  const [parts = "ALL"] = strings(node, "parts");
  const [side, top, bottom] = [/ALL|SIDES/, /ALL|TOP/, /ALL|BOTTOM/].map((part) => [Number(part.test(parts))]);
  return derive(node, node.type, { side, top, bottom });
}

function toSet(node: Node, latest: State["latest"]): Node {
  const list = (from: string, field: string, type: string, as = field) => {
    return listNode(node, type, as, numbers(latest.get(from), field));
  };
  const colors = binding(node, "materialIndex", strings(latest.get("MaterialBinding"), "value")[0] ?? "OVERALL");
  const normals = binding(node, "normalIndex", strings(latest.get("NormalBinding"), "value")[0] ?? "DEFAULT");
  const hints = latest.get("ShapeHints");
  const coord = list("Coordinate3", "point", "Coordinate");
  const [start, count] = [scalar(node, "startIndex", 0), scalar(node, "numPoints", -1)];
  if (start > 0 || count >= 0) {
    addList(node, numbers(coord, "point"));
    coord.fields.set("point", {
      numbers: numbers(coord, "point").slice(3 * start, count < 0 ? undefined : 3 * (start + count)),
    });
  }
  return derive(node, node.type, {
    coord,
    color: colors && list("Material", "diffuseColor", "Color", "color"),
    colorIndex: colors?.index,
    colorPerVertex: colors?.perVertex,
    normal: normals && list("Normal", "vector", "Normal"),
    normalIndex: normals?.index,
    normalPerVertex: normals?.perVertex,
    texCoord: list("TextureCoordinate2", "point", "TextureCoordinate"),
    texCoordIndex: givenIndex(node, "textureCoordIndex"),
    ccw: [Number(strings(hints, "vertexOrdering")[0] !== "CLOCKWISE")],
    creaseAngle: [scalar(hints, "creaseAngle", DEFAULT_CREASE_ANGLE)],
  });
}

/** Counts a list that is copied again for each use of its shape. */
function addList({ file }: Node, list: Numbers): void {
  file.tally.addCopies(Math.floor(list.length / NUMBERS_A_COPY));
  claimMemory(Float64Array.BYTES_PER_ELEMENT * list.length);
}

/** A lone −1 is the default, and means none. */
function givenIndex(node: Node, field: string): Numbers {
  return numbers(node, field)[0] >= 0 ? numbers(node, field) : [];
}

function binding(node: Node, field: string, name: string): { perVertex: Numbers; index: Numbers } | undefined {
  if (name === "OVERALL" || (name === "DEFAULT" && field === "materialIndex")) return undefined;
  const perVertex = [Number(!/FACE|PART/.test(name))];
  if (name !== "PER_VERTEX") return { perVertex, index: /INDEXED|DEFAULT/.test(name) ? givenIndex(node, field) : [] };
  const vertices = numbers(node, "coordIndex");
  addList(node, vertices);
  let next = 0;
  return { perVertex, index: Float64Array.from(vertices, (vertex) => (vertex < 0 ? -1 : next++)) };
}
