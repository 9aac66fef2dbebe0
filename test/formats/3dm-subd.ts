/** A SubD in openNURBS's own encoding, since rhino3dm has no way to build one. */
import { bytesOf, u16, u32, u64 } from "../../bench/scenes/writers/bytes.js";

const SUBD_CLASS = Buffer.from("d9a49bf05b45c342ba3be6ccacef853b", "hex");
const [CLASS, CLASS_ID, CLASS_DATA, CLASS_END, ANONYMOUS] = [0x27ffa, 0x2fffb, 0x2fffc, 0x80027fff, 0x40008000];
const HAS_CRC = 0x8000;
const SMOOTH = 1;

const join = (...parts) => Buffer.concat(parts.flat(Infinity));
const u8 = (...values) => Buffer.from(values);
const doubles = (...values) => bytesOf(Float64Array.from(values));
const NO_BOX = doubles(1, 0, 0, -1, 0, 0);

function crc32(bytes) {
  let crc = -1;
  for (const byte of bytes) {
    crc ^= byte;
    for (let bit = 0; bit < 8; bit++) crc = (crc >>> 1) ^ (crc & 1 ? 0xedb88320 : 0);
  }
  return ~crc;
}

/** A chunk's checksum leaves out the chunk inside it. */
function chunk(type, own, inner = []) {
  const body = join(own, inner, type & HAS_CRC ? u32(crc32(join(own))) : []);
  return join(u32(type), u64(body.length), body);
}

/** For `CommonObject.decode`. The faces must close, and every edge is smooth. */
export function encodeSubD(points, faces) {
  const sides = faces.map((face) => face.map((from, at) => [from, face[(at + 1) % face.length]]));
  const edges = sides.flat().filter(([from, to]) => from < to);
  // Vertices, edges and faces are numbered in one run. A reference is a number, and whether it runs backward.
  const [firstEdge, firstFace] = [1 + points.length, 1 + points.length + edges.length];
  const list = (references) => [u16(references.length), references.map(([id, back = 0]) => [u32(id), u8(+back)])];
  const head = (first, at) => [u32(first + at, at + 1), u16(0), u8(0, 0)];
  const facesAt = (vertex) => faces.flatMap((face, at) => (face.includes(vertex) ? [[firstFace + at]] : []));
  const edgeOf = ([a, b]) => edges.findIndex((edge) => edge.includes(a) && edge.includes(b));

  const vertexRecords = points.map((point, vertex) => {
    const own = edges.flatMap((edge, at) => (edge.includes(vertex) ? [[firstEdge + at, edge[1] === vertex]] : []));
    const counts = u16(own.length, own.length);
    return [head(1, vertex), u8(SMOOTH), doubles(...point), counts, u8(0), list(own), list(facesAt(vertex)), u8(0)];
  });
  const edgeRecords = edges.map((edge, at) => {
    const own = sides.flatMap((face, k) =>
      face.filter((side) => edgeOf(side) === at).map(([from, to]) => [firstFace + k, from > to]),
    );
    const ends = list(edge.map((vertex) => [1 + vertex]));
    return [head(firstEdge, at), u8(SMOOTH), u16(2), doubles(0, 0, 0), ends, list(own), u8(0)];
  });
  const faceRecords = sides.map((face, at) => {
    const own = face.map((side) => [firstEdge + edgeOf(side), side[0] > side[1]]);
    return [head(firstFace, at), u32(at + 1, 0), u16(own.length), list(own), u8(0)];
  });

  const runs = u32(1, firstEdge, firstFace, firstFace + faces.length);
  const records = [vertexRecords, edgeRecords, faceRecords];
  const level = chunk(ANONYMOUS, [u32(1, 1), u16(0), u8(4, 4, 4), NO_BOX, runs, records, u8(0)]);
  const levels = chunk(ANONYMOUS, [u32(1, 0, 1, points.length, edges.length, faces.length), NO_BOX], level);
  const data = chunk(CLASS, [chunk(CLASS_ID, SUBD_CLASS), chunk(CLASS_DATA, u8(1), levels), u32(CLASS_END), u64(0)]);
  return { version: 10000, archive3dm: 60, opennurbs: -1869833980, data: data.toString("base64") };
}
