import { readUsd } from "../../../server/formats/usd/index.js";
import { DEFAULT_LIMITS } from "../../../server/scene/limits.js";
import { sideFiles } from "../damage.js";

export const usda = (text) => `#usda 1.0\n${text}\n`;

export function stage(text, files = {}) {
  const sent = Object.entries(files).map(([name, body]) => [name, name.endsWith(".usda") ? usda(body) : body]);
  return readUsd(Buffer.from(usda(text)), DEFAULT_LIMITS, sideFiles(Object.fromEntries(sent)));
}

/** Tests tell cubes apart by their sizes. */
export const sizes = ({ parts }) => parts.map(({ mesh }) => 2 * Math.abs(mesh.positions[0]));

export const cube = (name, size, metadata = "", body = "") =>
  `def Cube "${name}" (${metadata}) {\n${size ? `double size = ${size}` : ""}\n${body}\n}\n`;

/** Two unit squares side by side. */
export const quads = (body = "") => `def Mesh "Quads" {
  point3f[] points = [(0,0,0), (1,0,0), (2,0,0), (0,1,0), (1,1,0), (2,1,0)]
  int[] faceVertexCounts = [4, 4]
  int[] faceVertexIndices = [0,1,4,3, 1,2,5,4]
  ${body}
}\n`;

export const shader = (name, id, body) => `def Shader "${name}" {\nuniform token info:id = "${id}"\n${body}\n}\n`;

export const material = (name, inputs, rest = "") => `def Material "${name}" {
  token outputs:surface.connect = </${name}/S.outputs:surface>
  ${shader("S", "UsdPreviewSurface", inputs)}${rest}
}\n`;
