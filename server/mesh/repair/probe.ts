/** The quick test that spares clean files the search for twins. Its loops are in `assembly/reading/probes.ts`. */

import { cached } from "../../parsing/cached.js";
import { type Workspace, withWorkspace } from "../../parsing/kernels.js";
import { type Faces, FOLD_COSINE } from "./faces.js";
import { copyFaces, sampleOf, selectFaces } from "./kernel-faces.js";

const PROBES = 1024;
const MIN_PROBES_A_MESH = 8;
/** Where all meshes are large, one run of faces in `SCANNED_SHARE` is scanned, but at least `MIN_SCANNED` faces. */
const SCANNED_SHARE = 32;
const MIN_SCANNED = 32_768;
const RUN = 64;
const SLOTS_A_PROBE = 32;
/** Up to this many vertices, copying a whole mesh is quicker than selecting its sample. */
const MAX_COPIED_VERTICES = 1 << 17;

/**
 * Takes a sample of each mesh's faces as probes, and scans the faces for one that lies back to back with a probe
 * along two edges. Every pair of twins has such a face, however the two were triangulated.
 */
export function mayHaveTwins(meshes: Faces[]): boolean {
  const share = Math.max(MIN_PROBES_A_MESH, Math.floor(PROBES / meshes.length));
  const sizes = meshes.map(({ faces }) => Math.min(faces.count, share));
  const total = sizes.reduce((sum, size) => sum + size, 0);
  // A small mesh may be the whole of one side's material, with its twins anywhere in a large one.
  const scansAll = meshes.some(({ faces }) => faces.count <= MIN_SCANNED);
  return withWorkspace((space) => {
    const probes = new Probes(space, total);
    for (const [at, mesh] of meshes.entries()) {
      const isWhole = scansAll || mesh.positions.length <= 3 * MAX_COPIED_VERTICES;
      probes.add(isWhole ? mesh : selectFaces(mesh, sampleOf(space, sizes[at], mesh.faces.count)), sizes[at]);
    }
    return meshes.some((mesh) => (scansAll ? probes.scan(mesh, 0, mesh.faces.count) : scanSample(space, probes, mesh)));
  });
}

function scanSample(space: Workspace, probes: Probes, mesh: Faces): boolean {
  const { count } = mesh.faces;
  const runs = sampleOf(space, Math.ceil(Math.max(MIN_SCANNED, count / SCANNED_SHARE) / RUN), Math.ceil(count / RUN));
  if (probes.has(mesh)) return runs.some((run) => probes.scan(mesh, RUN * run, Math.min(RUN * (run + 1), count)));
  const chosen = new Uint32Array(RUN * runs.length);
  let size = 0;
  for (const run of runs) {
    for (let face = RUN * run; face < Math.min(RUN * (run + 1), count); face++) chosen[size++] = face;
  }
  return probes.scan(selectFaces(mesh, chosen.subarray(0, size)), 0, size);
}

/** The kernels' table of probes, and the meshes that have been copied for them. */
class Probes {
  private readonly table: number;
  private readonly vertices = new Map<Float32Array, { positions: number; hashes: number }>();
  private readonly meshes = new Map<Faces, { faces: number; hashes: number }>();

  constructor(
    private readonly space: Workspace,
    size: number,
  ) {
    const slots = 2 ** Math.min(22, Math.ceil(Math.log2(SLOTS_A_PROBE * size + 1)));
    const arrays = [slots, slots, 3 * (size + 1), size + 1].map((length) => space.zeros(4 * length));
    this.table = space.record(slots - 1, ...arrays, 0);
  }

  has(mesh: Faces): boolean {
    return this.meshes.has(mesh);
  }

  add(mesh: Faces, size: number): void {
    const { faces, hashes } = this.copy(mesh);
    this.space.kernels.addProbes(this.table, faces, hashes, size);
  }

  scan(mesh: Faces, first: number, end: number): boolean {
    const { faces, hashes } = this.copy(mesh);
    return this.space.kernels.foldsOntoProbe(this.table, faces, hashes, first, end, FOLD_COSINE) !== 0;
  }

  private copy(mesh: Faces): { faces: number; hashes: number } {
    const { space } = this;
    return cached(this.meshes, mesh, () => {
      const { positions, hashes } = cached(this.vertices, mesh.positions, () => {
        const count = mesh.positions.length / 3;
        const copied = { positions: space.copy(mesh.positions), hashes: space.allocate(4 * count) };
        space.kernels.hashPositions(copied.positions, count, copied.hashes);
        return copied;
      });
      return { faces: copyFaces(space, mesh, positions), hashes };
    });
  }
}
