import { FaceSet } from "./face-set.js";
import { type Node, numbers, scalar } from "./graph.js";

/** `reserve` is told the number of quads before they are made. */
export function elevationGrid(node: Node, reserve: (quads: number) => void): Node {
  const [columns, rows] = ["xDimension", "zDimension"].map((field) => Math.floor(scalar(node, field, 0)));
  const [xSpacing, zSpacing] = ["xSpacing", "zSpacing"].map((field) => scalar(node, field, 1));
  const heights = numbers(node, "height");
  const faces = new FaceSet();
  if (columns < 2 || rows < 2) return faces.toNode(node);
  reserve((columns - 1) * (rows - 1));
  if (heights.length < columns * rows)
    node.file.tally.warnings.add("An ElevationGrid lacks some heights, which are taken as 0.");
  for (let z = 0; z < rows; z++) {
    for (let x = 0; x < columns; x++) {
      faces.addVertex([x * xSpacing, heights[z * columns + x] ?? 0, z * zSpacing], [x / (columns - 1), z / (rows - 1)]);
    }
  }
  faces.addQuads(columns, rows, true);
  return faces.toNode(node);
}
