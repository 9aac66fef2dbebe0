import type { Mesh } from "../../scene/model.js";
import { IndexList } from "../index-list.js";
import { rowStart } from "./rows.js";
import { CHANNEL_SIZES, type ChannelName, type Surface } from "./surface.js";

/** Keeps the search linear where thousands of faces meet. A vertex that is missed is only stored twice. */
const MAX_PROBES = 8;

interface Source {
  values: Float32Array;
  indices: Uint32Array;
  size: number;
}

/** Makes a mesh of some faces of a surface, with one vertex for each distinct corner, in time linear in those faces. */
export class Gatherer {
  /** For each position, its latest vertex. Vertices are numbered from 1, and on through all meshes. */
  private readonly latest: Uint32Array;
  /** For each vertex, the one before it at the same position, and the corner it was made for. */
  private readonly previous: Uint32Array;
  private readonly origins: Uint32Array;
  private next = 1;

  constructor(private readonly surface: Surface) {
    this.latest = new Uint32Array(surface.positions.length / 3);
    this.previous = new Uint32Array(surface.corners.length + 1);
    this.origins = new Uint32Array(surface.corners.length + 1);
  }

  gather(faces: Uint32Array, names: ChannelName[]): { mesh: Mesh; corners: Uint32Array } {
    const { surface } = this;
    const first = this.next;
    const varying = names.filter((name) => surface[name]?.indices).map((name) => this.source(name));
    let total = 0;
    for (const face of faces) total += rowStart(surface.faces, face + 1) - rowStart(surface.faces, face);
    const corners = new IndexList(total);
    for (const face of faces) {
      const end = rowStart(surface.faces, face + 1);
      for (let at = rowStart(surface.faces, face); at < end; at++)
        corners.push(this.vertex(at, first, varying) - first);
    }
    const origins = this.origins.subarray(first, this.next);
    const mesh: Mesh = { positions: pick({ values: surface.positions, indices: surface.corners, size: 3 }, origins) };
    for (const name of names) mesh[name] = pick(this.source(name), origins);
    return { mesh, corners: corners.view() };
  }

  private source(name: ChannelName): Source {
    const { values, indices = this.surface.corners } = this.surface[name] ?? { values: new Float32Array() };
    return { values, indices, size: CHANNEL_SIZES[name] };
  }

  private vertex(corner: number, first: number, varying: Source[]): number {
    const position = this.surface.corners[corner];
    let known = this.latest[position];
    for (let probe = 0; known >= first && probe < MAX_PROBES; probe++, known = this.previous[known]) {
      if (areAlike(varying, corner, this.origins[known])) return known;
    }
    this.previous[this.next] = this.latest[position];
    this.origins[this.next] = corner;
    this.latest[position] = this.next;
    return this.next++;
  }
}

function areAlike(sources: Source[], a: number, b: number): boolean {
  for (const { values, indices, size } of sources) {
    if (indices[a] === indices[b]) continue;
    for (let at = 0; at < size; at++)
      if (values[size * indices[a] + at] !== values[size * indices[b] + at]) return false;
  }
  return true;
}

function pick({ values, indices, size }: Source, corners: Uint32Array): Float32Array {
  const picked = new Float32Array(size * corners.length);
  for (let vertex = 0; vertex < corners.length; vertex++) {
    const from = size * indices[corners[vertex]];
    for (let at = 0; at < size; at++) picked[size * vertex + at] = values[from + at];
  }
  return picked;
}
