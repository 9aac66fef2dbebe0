/** Meshes as a USD crate file of version 0.8, with a prim for each. Its LZ4 blocks hold literals only. */

import type { Mesh } from "../knot.js";
import { bytesOf, u32, u64 } from "./bytes.js";

const HEADER_BYTES = 88;
const [INT, TOKEN, VEC3F, TOKEN_VECTOR, SPECIFIER] = [3, 11, 24, 41, 42];
const [ARRAY, INLINED, COMPRESSED] = [0x8000, 0x4000, 0x2000];
const [ATTRIBUTE, PRIM, PSEUDO_ROOT] = [1, 6, 7];
/** What follows a path, in depth-first order. One with both a child and a sibling has the distance to the sibling. */
const [SIBLING, CHILD, NOTHING] = [0, -1, -2];
/** Shorter arrays are stored plain. */
const MIN_COMPRESSED = 16;

/** A value's type with its flags, and either the value or its offset. */
type Rep = [type: number, payload: number];

export function toCrate(meshes: Mesh[]): Buffer {
  const crate = new Crate();
  const names = meshes.map((_, id) => `m${id}`);
  crate.addSpec(PSEUDO_ROOT, "", CHILD, { primChildren: crate.tokenVector(names) });
  for (const [id, { positions, indices }] of meshes.entries()) {
    const attributes: [name: string, type: string, value: Rep][] = [
      ["points", "point3f[]", crate.store(ARRAY | VEC3F, [u64(positions.length / 3), bytesOf(positions)])],
      ["faceVertexCounts", "int[]", crate.ints(new Uint32Array(indices.length / 3).fill(3))],
      ["faceVertexIndices", "int[]", crate.ints(indices)],
    ];
    crate.addSpec(PRIM, names[id], id + 1 < meshes.length ? attributes.length + 1 : CHILD, {
      specifier: [INLINED | SPECIFIER, 0],
      typeName: [INLINED | TOKEN, crate.token("Mesh")],
      properties: crate.tokenVector(attributes.map(([name]) => name)),
    });
    for (const [at, [name, type, value]] of attributes.entries()) {
      const typeName: Rep = [INLINED | TOKEN, crate.token(type)];
      crate.addSpec(ATTRIBUTE, name, at + 1 < attributes.length ? SIBLING : NOTHING, { typeName, default: value });
    }
  }
  return crate.finish();
}

class Crate {
  private readonly pieces: Buffer[] = [];
  private length = HEADER_BYTES;
  private readonly tokens = new Map<string, number>();
  private readonly fields: { name: number; rep: Rep }[] = [];
  private readonly fieldSets: number[] = [];
  private readonly specs: { type: number; element: number; jump: number; fieldSet: number }[] = [];

  token(text: string): number {
    if (!this.tokens.has(text)) this.tokens.set(text, this.tokens.size);
    return this.tokens.get(text) as number;
  }

  store(type: number, parts: Buffer[]): Rep {
    return [type, this.append(parts)];
  }

  tokenVector(texts: string[]): Rep {
    const indices = Uint32Array.from(texts, (text) => this.token(text));
    return this.store(TOKEN_VECTOR, [u64(texts.length), bytesOf(indices)]);
  }

  ints(values: Uint32Array): Rep {
    if (values.length < MIN_COMPRESSED) return this.store(ARRAY | INT, [u64(values.length), bytesOf(values)]);
    return this.store(ARRAY | COMPRESSED | INT, [u64(values.length), packInts(values)]);
  }

  addSpec(type: number, name: string, jump: number, fields: Record<string, Rep>): void {
    const element = type === ATTRIBUTE ? -this.token(name) : this.token(name);
    this.specs.push({ type, element, jump, fieldSet: this.fieldSets.length });
    for (const [key, rep] of Object.entries(fields)) {
      this.fieldSets.push(this.fields.push({ name: this.token(key), rep }) - 1);
    }
    this.fieldSets.push(-1);
  }

  finish(): Buffer {
    const { tokens, fields, fieldSets, specs } = this;
    const text = Buffer.from(`${[...tokens.keys()].join("\0")}\0`);
    const reps = Buffer.concat(fields.map(({ rep: [type, payload] }) => u32(payload, type << 16)));
    const column = (key: keyof (typeof specs)[number]): Buffer => packInts(specs.map((spec) => spec[key]));
    const paths = packInts([...specs.keys()]);
    const sections = Object.entries({
      TOKENS: [u64(tokens.size, text.length), pack(text)],
      STRINGS: [u64(0)],
      FIELDS: [u64(fields.length), packInts(fields.map(({ name }) => name)), pack(reps)],
      FIELDSETS: [u64(fieldSets.length), packInts(fieldSets)],
      PATHS: [u64(specs.length, specs.length), paths, column("element"), column("jump")],
      SPECS: [u64(specs.length), paths, column("fieldSet"), column("type")],
    }).map(([name, parts]) => {
      const start = this.append(parts);
      return Buffer.concat([Buffer.from(name.padEnd(16, "\0")), u64(start, this.length - start)]);
    });
    const contents = this.append([u64(sections.length), ...sections]);
    const header = Buffer.concat([Buffer.from("PXR-USDC"), u64(8 << 8, contents)], HEADER_BYTES);
    return Buffer.concat([header, ...this.pieces]);
  }

  private append(parts: Buffer[]): number {
    const start = this.length;
    this.pieces.push(...parts);
    for (const part of parts) this.length += part.length;
    return start;
  }
}

/** The packed size, a zero for "one block", and the block. */
function pack(bytes: Buffer): Buffer {
  const more = bytes.length - 15;
  const count = more < 0 ? [bytes.length << 4] : [0xf0, ...Array(Math.floor(more / 255)).fill(255), more % 255];
  return Buffer.concat([u64(1 + count.length + bytes.length), Buffer.from([0, ...count]), bytes]);
}

/** The commonest difference, which is unused here, two bits for each that say "four bytes", and the differences. */
function packInts(values: ArrayLike<number>): Buffer {
  const differences = Int32Array.from(values, (value, at) => value - (values[at - 1] ?? 0));
  return pack(Buffer.concat([u32(0), Buffer.alloc(Math.ceil(values.length / 4), 0xff), bytesOf(differences)]));
}
