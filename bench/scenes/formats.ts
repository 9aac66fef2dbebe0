import { zipSync } from "fflate";
import type { Mesh } from "./knot.js";

export interface ModelFile {
  bytes: Uint8Array;
  /** For a zip, the sum of its entries. */
  unpackedSize: number;
}

const plain = (bytes: Uint8Array): ModelFile => ({ bytes, unpackedSize: bytes.length });
const decimal = (value: number): string => value.toFixed(6);

/** One line for each three values. */
function lines(values: ArrayLike<number>, line: (a: number, b: number, c: number) => string): string {
  const lineAt = (i: number): string => `${line(values[i], values[i + 1], values[i + 2])}\n`;
  return Array.from({ length: values.length / 3 }, (_, row) => lineAt(row * 3)).join("");
}

function toStl({ positions, indices }: Mesh): ModelFile {
  const out = Buffer.alloc(84 + (50 * indices.length) / 3);
  out.writeUInt32LE(indices.length / 3, 80);
  indices.forEach((vertex, i) => {
    const corner = 96 + 50 * Math.floor(i / 3) + 12 * (i % 3);
    for (let k = 0; k < 3; k++) out.writeFloatLE(positions[vertex * 3 + k], corner + 4 * k);
  });
  return plain(out);
}

function toObj({ positions, indices }: Mesh): ModelFile {
  const vertices = lines(positions, (...xyz) => `v ${xyz.map(decimal).join(" ")}`);
  return plain(Buffer.from(vertices + lines(indices, (a, b, c) => `f ${a + 1} ${b + 1} ${c + 1}`)));
}

function toPly({ positions, indices }: Mesh): ModelFile {
  const header = [
    "ply",
    "format binary_little_endian 1.0",
    `element vertex ${positions.length / 3}`,
    ...["x", "y", "z"].map((axis) => `property float ${axis}`),
    `element face ${indices.length / 3}`,
    "property list uchar int vertex_indices",
    "end_header\n",
  ];
  // The fill is each face's corner count.
  const faces = Buffer.alloc((13 * indices.length) / 3, 3);
  for (const [i, vertex] of indices.entries()) faces.writeUInt32LE(vertex, 13 * Math.floor(i / 3) + 1 + 4 * (i % 3));
  return plain(Buffer.concat([Buffer.from(header.join("\n")), new Uint8Array(positions.buffer), faces]));
}

function to3mf({ positions, indices }: Mesh): ModelFile {
  const parts = {
    "[Content_Types].xml": `<Types xmlns="http://schemas.openxmlformats.org/package/2006/content-types">
<Default Extension="rels" ContentType="application/vnd.openxmlformats-package.relationships+xml"/>
<Default Extension="model" ContentType="application/vnd.ms-package.3dmanufacturing-3dmodel+xml"/></Types>`,
    "_rels/.rels": `<Relationships xmlns="http://schemas.openxmlformats.org/package/2006/relationships">
<Relationship Id="root" Target="/3D/3dmodel.model" Type="http://schemas.microsoft.com/3dmanufacturing/2013/01/3dmodel"/>
</Relationships>`,
    "3D/3dmodel.model": `<model unit="millimeter" xmlns="http://schemas.microsoft.com/3dmanufacturing/core/2015/02">
<resources><object id="1" type="model"><mesh><vertices>
${lines(positions, (x, y, z) => `<vertex x="${decimal(x)}" y="${decimal(y)}" z="${decimal(z)}"/>`)}</vertices><triangles>
${lines(indices, (a, b, c) => `<triangle v1="${a}" v2="${b}" v3="${c}"/>`)}</triangles></mesh></object></resources>
<build><item objectid="1"/></build></model>`,
  };
  const entries = Object.entries(parts).map(([name, xml]) => [name, Buffer.from(xml)] as const);
  return {
    bytes: zipSync(Object.fromEntries(entries), { level: 3 }),
    unpackedSize: entries.reduce((sum, [, bytes]) => sum + bytes.length, 0),
  };
}

/** Positions and triangles only. STL and PLY are binary. */
export const WRITERS: Record<string, (mesh: Mesh) => ModelFile> = { STL: toStl, OBJ: toObj, PLY: toPly, "3MF": to3mf };
