import { strToU8, zipSync } from "fflate";
import type { Point, Triangle } from "./solid.js";

export const SCHEMAS = "http://schemas.microsoft.com/3dmanufacturing";
const PACKAGE = "http://schemas.openxmlformats.org/package/2006";

export function vertex(point: Point): string {
  const [x, y, z] = point.map((value) => +value.toFixed(4));
  return `<vertex x="${x}" y="${y}" z="${z}"/>`;
}

/** `paintOf` gives a triangle's `paint_color`. */
export function meshObject(id: number, triangles: Triangle[], paintOf?: (triangle: Triangle) => string): string {
  const vertices = new Map([...new Set(triangles.flat().map(vertex))].map((text, index) => [text, index]));
  const faces = triangles.map((triangle) => {
    const corners = triangle.map((point, k) => `v${k + 1}="${vertices.get(vertex(point))}"`);
    const paint = paintOf?.(triangle) ?? "0";
    return `<triangle ${corners.join(" ")}${paint === "0" ? "" : ` paint_color="${paint}"`}/>`;
  });
  const mesh = `<vertices>${[...vertices.keys()].join("\n")}</vertices><triangles>${faces.join("\n")}</triangles>`;
  return `<object id="${id}" type="model"><mesh>${mesh}</mesh></object>`;
}

/** `attributes` go on the model element. The date is fixed, so that the same model gives the same bytes. */
export function pack3mf(resources: string, build: string, attributes = "", others = {}): Uint8Array {
  const files: Record<string, string> = {
    "[Content_Types].xml": `<Types xmlns="${PACKAGE}/content-types">
<Default Extension="rels" ContentType="application/vnd.openxmlformats-package.relationships+xml"/>
<Default Extension="model" ContentType="application/vnd.ms-package.3dmanufacturing-3dmodel+xml"/></Types>`,
    "_rels/.rels": `<Relationships xmlns="${PACKAGE}/relationships">
<Relationship Id="model" Target="/3D/3dmodel.model" Type="${SCHEMAS}/2013/01/3dmodel"/></Relationships>`,
    "3D/3dmodel.model": `<model unit="millimeter" xmlns="${SCHEMAS}/core/2015/02" ${attributes}>
<resources>${resources}</resources><build>${build}</build></model>`,
    ...others,
  };
  const entries = Object.entries(files).map(([name, text]) => [name, strToU8(text)]);
  return zipSync(Object.fromEntries(entries), { mtime: new Date(2020, 0, 1) });
}
