import { plainReferences, type References } from "../../files/references.js";
import { pointCloud } from "../../mesh/surface/surface.js";
import { checkTriangles, checkVertices, unreadable } from "../../parsing/problems.js";
import { Scanner } from "../../parsing/scanner.js";
import type { Limits } from "../../scene/limits.js";
import { fallbackMaterial } from "../../scene/materials.js";
import { claimMemory } from "../../scene/memory.js";
import type { Model, Part } from "../../scene/model.js";
import { advisory } from "../../scene/warnings.js";
import { ALWAYS_KEPT } from "../cloud/collector.js";
import type { ReadContext } from "../format.js";
import { TextureFinder } from "../texture-finder.js";
import { BinaryBody } from "./binary.js";
import type { Body } from "./body.js";
import { unreadColorWarning } from "./colors.js";
import { hasPackedSplats, readCompressedSplats } from "./compressed-splats.js";
import { hasAsciiMagic } from "./detect.js";
import { type Check, checkRange, type Faces, readEdges, readFaces, readStrips } from "./faces.js";
import { type Element, type Header, readHeader } from "./header.js";
import { readLargeCloud } from "./large-cloud.js";
import { assemble } from "./parts.js";
import { findSplatProperties, readSplats } from "./splats.js";
import { TextBody } from "./text.js";
import { readVertices, type Vertices } from "./vertices.js";

/** The peak for an ordinary mesh. Splats and large clouds claim their memory as they go. */
const MEMORY_PER_BYTE = 3;

const JOINS = new Map<string, (body: Body, element: Element, check: Check) => Faces | undefined>([
  ["face", readFaces],
  ["tristrips", readStrips],
  ["edge", readEdges],
]);

export function readPly(bytes: Uint8Array, limits: Limits, context: ReadContext): Model {
  const text = new Scanner(bytes, hasAsciiMagic(bytes));
  const header = readHeader(text);
  const body =
    header.encoding === "ascii"
      ? new TextBody(text)
      : new BinaryBody(text.bytes, text.position, header.encoding === "binary_little_endian");
  const { warnings } = body;
  const capture = readCapture(body, header, limits, context);
  if (capture?.mesh.splats) return { parts: [capture], upAxis: "-y", warnings };
  for (const element of header.elements) {
    const warning = element.count > 0 && unreadColorWarning(element, /^(vertex|face|edge)$/.test(element.name));
    if (warning) warnings.push(warning);
  }
  const model = (parts: Part[]): Model => ({ parts, upAxis: "y", warnings });
  if (capture) return model([capture]);
  claimMemory(MEMORY_PER_BYTE * bytes.length);
  const { vertices, joins } = readElements(body, header, limits);
  if (!vertices) return model([]);
  const count = vertices.positions.length / 3;
  if (joins.length === 0) {
    checkTriangles(count, limits);
    if (header.textureFiles.length > 0 && !vertices.colors) {
      warnings.push(advisory("The texture is left off, because the file has no faces."));
    }
    const mesh = pointCloud(vertices.positions, vertices.colors, vertices.normals);
    if (vertices.intensities) mesh.intensities = vertices.intensities;
    return model([{ mesh, material: fallbackMaterial(mesh), matrix: vertices.matrix }]);
  }
  for (const faces of joins) checkRange(faces, count);
  const finder = new TextureFinder(context, warnings);
  const images = header.textureFiles.map((name) => finder.find([unquoted(name)]));
  if (images.some(Boolean) && !vertices.uvs && !joins.some((faces) => faces.uvs)) {
    warnings.push("The texture is left off, because the file has no texture coordinates.");
  }
  return model(assemble(vertices, joins, images, limits, warnings));
}

export function plyReferences(bytes: Uint8Array): References {
  return plainReferences(readHeader(new Scanner(bytes, hasAsciiMagic(bytes))).textureFiles.map(unquoted));
}

function unquoted(name: string): string {
  return name.replace(/^"(.*)"$/, "$1");
}

/** Undefined, with nothing read, unless the file has only vertices, and they are splats or very many. */
function readCapture(body: Body, header: Header, limits: Limits, context: ReadContext): Part | undefined {
  const elements = header.elements.filter(({ count }) => count > 0);
  const vertex = elements.find(({ name }) => name === "vertex");
  if (!vertex || elements.some(({ name }) => JOINS.has(name))) return undefined;
  if (hasPackedSplats(vertex)) return readCompressedSplats(body, elements, vertex, limits);
  const splats = findSplatProperties(vertex);
  if (!splats && vertex.count <= Math.min(ALWAYS_KEPT, limits.maxTriangles)) return undefined;
  for (const element of elements.slice(0, elements.indexOf(vertex))) {
    body.checkRoom(element);
    body.read(element, { columns: new Map() });
  }
  body.checkRoom(vertex);
  return splats ? readSplats(body, vertex, splats, limits) : readLargeCloud(body, vertex, limits, context);
}

function readElements(body: Body, header: Header, limits: Limits): { vertices?: Vertices; joins: Faces[] } {
  const elements = header.elements.filter(({ count }) => count > 0);
  // What follows the last element that is drawn need not even be whole.
  while (elements.length > 0 && !isDrawn(elements[elements.length - 1])) elements.pop();
  const isCloud = !elements.some(({ name }) => JOINS.has(name));
  let joined = 0;
  const check: Check = (count) => checkTriangles(joined + count, limits);
  let vertices: Vertices | undefined;
  const joins: Faces[] = [];
  for (const element of elements) {
    body.checkRoom(element);
    const readJoins = JOINS.get(element.name);
    if (readJoins) {
      const faces = readJoins(body, element, check);
      if (!faces) continue;
      joins.push(faces);
      joined += drawnCount(faces);
    } else if (element.name === "vertex" && !vertices) {
      checkVertices(element.count, limits);
      vertices = readVertices(body, element, isCloud);
    } else body.read(element, { columns: new Map() });
  }
  if (!vertices && joins.length > 0) throw unreadable('The header declares no element "vertex".');
  return { vertices, joins };
}

/** A face of under three corners takes memory too, so it counts as one. */
function drawnCount({ corners, faces }: Faces): number {
  return Math.max(corners.length - 2 * faces.count, faces.count);
}

function isDrawn({ name }: Element): boolean {
  return name === "vertex" || JOINS.has(name);
}
