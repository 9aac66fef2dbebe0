/** Writes small FBX files. A record is [name, values, ...children]. */

import { deflateSync } from "node:zlib";

export const SQUARE = [0, 0, 0, 1, 0, 0, 1, 1, 0, 0, 1, 0];

export function properties(values) {
  const rows = Object.entries(values).map(([name, value]) => ["P", [name, "", "", "", ...[value].flat()]]);
  return ["Properties70", [], ...rows];
}

export const doubles = (name, values) => [name, [Float64Array.from(values)]];
export const integers = (name, values) => [name, [Int32Array.from(values)]];

export const floats = (name, values) => [name, [Float32Array.from(values)]];

export function object(type, id, subtype, values = {}, ...children) {
  return [type, [id, `${type}::n${id}`, subtype], properties(values), ...children];
}

export function geometry(id, vertices, indices, ...rest) {
  return object(
    "Geometry",
    id,
    "Mesh",
    {},
    doubles("Vertices", vertices),
    integers("PolygonVertexIndex", indices),
    ...rest,
  );
}

export function element(kind, mapping, reference, ...children) {
  const modes = [
    ["MappingInformationType", [mapping]],
    ["ReferenceInformationType", [reference]],
  ];
  return [`LayerElement${kind}`, [0], ...modes, ...children];
}

/** A link is [from, to] or [from, to, property]. */
export function scene(objects, links, ...sections) {
  const connections = links.map((link) => ["C", [link.length > 2 ? "OP" : "OO", ...link]]);
  return [
    ["FBXHeaderExtension", [], ["FBXVersion", [7400]]],
    ...sections,
    ["Objects", [], ...objects],
    ["Connections", [], ...connections],
  ];
}

export function text(records) {
  const spell = (value) => {
    if (Buffer.isBuffer(value)) return `, "${value.toString("base64")}"`;
    // Only a curve's attributes are floats here, and text holds their bits.
    if (value instanceof Float32Array) return spell(new Int32Array(value.buffer));
    if (ArrayBuffer.isView(value)) return `*${value.length} {\na: ${value.join()}\n}`;
    return typeof value === "string" ? `"${value}"` : value;
  };
  const lines = records.map(([name, values, ...children]) => {
    return `${name}: ${values.map(spell).join(", ")}${children.length > 0 ? ` {\n${text(children)}}` : ""}\n`;
  });
  return lines.join("");
}

export function binary(records, version = 7400) {
  const raw = (array) => Buffer.from(array.buffer);
  const words = (...values) => raw(Uint32Array.from(values));
  const offsets = (...values) => (version < 7500 ? words(...values) : raw(BigUint64Array.from(values, BigInt)));
  const tagged = (type, ...pieces) => Buffer.concat([Buffer.from(type), ...pieces]);
  const encode = (value) => {
    if (typeof value === "bigint") return tagged("L", raw(BigInt64Array.of(value)));
    if (typeof value === "number") return tagged("D", raw(Float64Array.of(value)));
    if (typeof value === "string") return tagged("S", words(Buffer.byteLength(value)), Buffer.from(value));
    if (Buffer.isBuffer(value)) return tagged("R", words(value.length), value);
    const packed = deflateSync(value);
    return tagged(
      { Int32Array: "i", Float32Array: "f", Float64Array: "d" }[value.constructor.name],
      words(value.length, 1, packed.length),
      packed,
    );
  };
  const closing = Buffer.concat([offsets(0, 0, 0), Buffer.of(0)]);
  const list = (items, start) => {
    let at = start;
    const pieces = items.map(([name, values, ...children]) => {
      const data = Buffer.concat(values.map(encode));
      at += closing.length + name.length + data.length;
      const nested = children.length > 0 ? list(children, at) : Buffer.alloc(0);
      at += nested.length;
      return Buffer.concat([
        offsets(at, values.length, data.length),
        Buffer.of(name.length),
        Buffer.from(name),
        data,
        nested,
      ]);
    });
    return Buffer.concat([...pieces, closing]);
  };
  return Buffer.concat([Buffer.from("Kaydara FBX Binary  \0\x1a\0"), words(version), list(records, 27)]);
}
