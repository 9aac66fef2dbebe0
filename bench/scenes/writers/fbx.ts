/** Meshes as FBX 7.4, with a model for each. */

import { deflateSync } from "node:zlib";
import type { Mesh } from "../knot.js";
import { bytesOf, u32, u64 } from "./bytes.js";

type Property = number | string | Float64Array | Int32Array;
type FbxNode = [name: string, properties: Property[], children?: FbxNode[]];

const VERSION = 7400;
const HEAD_BYTES = 13;
const END_OF_LIST = Buffer.alloc(HEAD_BYTES);

function toNodes(meshes: Mesh[]): FbxNode[] {
  const objects = meshes.flatMap(({ positions, indices }, at): FbxNode[] => {
    // A polygon's last corner is inverted.
    const corners = Int32Array.from(indices, (index, i) => (i % 3 === 2 ? ~index : index));
    const arrays: FbxNode[] = [
      ["Vertices", [Float64Array.from(positions)]],
      ["PolygonVertexIndex", [corners]],
    ];
    return [
      ["Geometry", [2 * at + 1, `Geometry::m${at}`, "Mesh"], arrays],
      ["Model", [2 * at + 2, `Model::m${at}`, "Mesh"], [["Version", [232]]]],
    ];
  });
  const connections = meshes.flatMap((_, at): FbxNode[] => [
    ["C", ["OO", 2 * at + 1, 2 * at + 2]],
    ["C", ["OO", 2 * at + 2, 0]],
  ]);
  return [
    ["FBXHeaderExtension", [], [["FBXVersion", [VERSION]]]],
    ["Objects", [], objects],
    ["Connections", [], connections],
  ];
}

export function toTextFbx(meshes: Mesh[]): string {
  const property = (value: Property): string => {
    if (typeof value !== "object") return JSON.stringify(value);
    const numbers = value instanceof Float64Array ? Array.from(value, (number) => number.toFixed(6)) : value;
    return `*${value.length} {\na: ${numbers.join()}\n}`;
  };
  const node = ([name, properties, children]: FbxNode): string =>
    `${name}: ${properties.map(property).join(", ")}${children ? ` {\n${children.map(node).join("")}}` : ""}\n`;
  return `; FBX 7.4.0 project file\n${toNodes(meshes).map(node).join("")}`;
}

export function toBinaryFbx(meshes: Mesh[]): Buffer {
  const pieces: Buffer[] = [];
  let length = 0;
  const append = (bytes: Buffer): void => {
    pieces.push(bytes);
    length += bytes.length;
  };
  const appendList = (nodes: FbxNode[]): void => {
    for (const [name, properties, children] of nodes) {
      const values = Buffer.concat(properties.flatMap(binaryProperty));
      const head = Buffer.concat([u32(0, properties.length, values.length), Buffer.of(name.length), Buffer.from(name)]);
      append(head);
      append(values);
      if (children) appendList(children);
      head.writeUInt32LE(length);
    }
    append(END_OF_LIST);
  };
  append(Buffer.concat([Buffer.from("Kaydara FBX Binary  \0\x1a\0"), u32(VERSION)]));
  appendList(toNodes(meshes));
  return Buffer.concat(pieces);
}

function binaryProperty(value: Property): Buffer[] {
  if (typeof value === "number") return [Buffer.from("L"), u64(value)];
  if (typeof value === "string") {
    const text = Buffer.from(value.split("::").reverse().join("\0\x01"));
    return [Buffer.from("S"), u32(text.length), text];
  }
  const packed = deflateSync(bytesOf(value), { level: 1 });
  return [Buffer.from(value instanceof Float64Array ? "d" : "i"), u32(value.length, 1, packed.length), packed];
}
