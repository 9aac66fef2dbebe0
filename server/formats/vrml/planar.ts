/** X3D's 2D geometry nodes, each as the set of faces, lines or points that it stands for. */

import { sinCos } from "../../scene/matrix.js";
import { FaceSet } from "./face-set.js";
import { derive, listNode, type Node, type Numbers, numbers, scalar, strings, vector } from "./graph.js";

export const PLANAR = new Map<string, (node: Node) => Node>([
  ["Rectangle2D", rectangle],
  ["Disk2D", disk],
  ["ArcClose2D", closedArc],
  ["Arc2D", (node) => polyline(node, arc(node, scalar(node, "radius", 1)).flat())],
  ["Circle2D", (node) => polyline(node, circle(node, scalar(node, "radius", 1)).flat())],
  ["Polyline2D", (node) => polyline(node, numbers(node, "lineSegments"))],
  ["Polypoint2D", (node) => planar(node, "PointSet", numbers(node, "point"))],
  ["TriangleSet2D", (node) => planar(node, "TriangleSet", numbers(node, "vertices"))],
]);

const CORNERS = [0, 1, 2, 3].map((corner) => [((corner + 1) >> 1) & 1, corner >> 1]);

/** In a crowded scene, such as a molecule, each solid is small. */
export function segmentsFor({ file: { tally } }: Node): number {
  return tally.nodes < 1000 ? 64 : tally.nodes < 10_000 ? 32 : 16;
}

/** Its last point repeats the first. */
function circle(node: Node, radius: number, start = 0, degrees = 360): number[][] {
  const segments = segmentsFor(node);
  return Array.from({ length: segments + 1 }, (_, at) => {
    const [sin, cos] = sinCos(start + (degrees * at) / segments);
    return [radius * cos, radius * sin];
  });
}

function arc(node: Node, radius: number): number[][] {
  const degrees = (field: string, fallback: number) => {
    return (scalar(node, field, fallback / node.file.radians) * node.file.radians * 180) / Math.PI;
  };
  const start = degrees("startAngle", 0);
  const sweep = (((degrees("endAngle", Math.PI / 2) - start) % 360) + 360) % 360;
  return circle(node, radius, start, sweep || 360);
}

function closedArc(node: Node): Node {
  const radius = scalar(node, "radius", 1);
  const outline = arc(node, radius);
  if (strings(node, "closureType")[0] !== "CHORD") outline.push([0, 0]);
  return polygon(node, outline, [2 * radius, 2 * radius]);
}

function rectangle(node: Node): Node {
  const size = vector(node, "size", [2, 2]);
  const outline = CORNERS.map(([s, t]) => [(s - 0.5) * size[0], (t - 0.5) * size[1]]);
  return polygon(node, outline, size);
}

function polygon(node: Node, outline: number[][], [width, height]: number[]): Node {
  const faces = new FaceSet();
  faces.addFace(outline.map(([x, y]) => faces.addVertex([x, y, 0], [x / width + 0.5, y / height + 0.5])));
  return faces.toNode(node);
}

function disk(node: Node): Node {
  const [inner, outer] = [scalar(node, "innerRadius", 0), scalar(node, "outerRadius", 1)];
  if (inner === outer) return polyline(node, circle(node, outer).flat());
  const faces = new FaceSet();
  for (const [x, y] of [...circle(node, outer), ...circle(node, inner)]) {
    faces.addVertex([x, y, 0], [(x / outer + 1) / 2, (y / outer + 1) / 2]);
  }
  faces.addQuads(faces.vertexCount / 2, 2);
  return faces.toNode(node);
}

function polyline(node: Node, pairs: Numbers): Node {
  return derive(planar(node, "LineSet", pairs), "LineSet", { vertexCount: [pairs.length >> 1] });
}

function planar(node: Node, type: string, pairs: Numbers): Node {
  const points = new Float64Array(3 * (pairs.length >> 1)).map((_, at) =>
    at % 3 < 2 ? pairs[at - Math.floor(at / 3)] : 0,
  );
  return derive(node, type, { coord: listNode(node, "Coordinate", "point", points) });
}
