/** The two formats that are nested chunks. */

import type { Mesh } from "../knot.js";
import { bytesOf, u16, u32 } from "./bytes.js";

const [MAIN, VERSION, EDITOR, OBJECT, MESH, VERTICES, FACES] = [0x4d4d, 2, 0x3d3d, 0x4000, 0x4100, 0x4110, 0x4120];

/** A mesh may have 65,535 vertices and as many faces. */
export function to3ds(meshes: Mesh[]): Buffer {
  const chunk = (id: number, parts: Buffer[]): Buffer => {
    const body = Buffer.concat(parts);
    return Buffer.concat([u16(id), u32(6 + body.length), body]);
  };
  const objects = meshes.map(({ positions, indices }, id) => {
    // Each face ends in a word of flags.
    const faces = new Uint16Array((4 * indices.length) / 3).map((_, i) => (i % 4 === 3 ? 0 : indices[i - (i >> 2)]));
    const lists = [
      chunk(VERTICES, [u16(positions.length / 3), bytesOf(positions)]),
      chunk(FACES, [u16(indices.length / 3), bytesOf(faces)]),
    ];
    return chunk(OBJECT, [Buffer.from(`m${id}\0`), chunk(MESH, lists)]);
  });
  return chunk(MAIN, [chunk(VERSION, [u32(3)]), chunk(EDITOR, objects)]);
}

const SIDE = 128;

/** Voxels that do not touch, so that each has twelve triangles. */
export function toVox(count: number): Buffer {
  const chunk = (id: string, content: Buffer, children: Buffer = Buffer.alloc(0)): Buffer =>
    Buffer.concat([Buffer.from(id), u32(content.length, children.length), content, children]);
  const half = SIDE / 2;
  const voxels = Buffer.alloc(4 * count);
  for (let i = 0; i < count; i++) {
    const place = [i % half, Math.floor(i / half) % half, Math.floor(i / half ** 2)];
    voxels.set([...place.map((value) => 2 * value), 1 + (i % 255)], 4 * i);
  }
  const size = chunk("SIZE", u32(SIDE, SIDE, 2 * Math.ceil(count / half ** 2)));
  const model = Buffer.concat([size, chunk("XYZI", Buffer.concat([u32(count), voxels]))]);
  return Buffer.concat([Buffer.from("VOX "), u32(150), chunk("MAIN", Buffer.alloc(0), model)]);
}
