/** Corners are x, y, z, anticlockwise from outside. */
type Emit = (color: number, corners: number[][]) => void;

/** Two grids of colours that a file's models use in turn, so that time follows the voxels and not the volume. */
export interface Grids {
  filled: Uint8Array;
  exposed: Uint8Array;
}

/** With an empty border, which spares the checks at the edges. */
export function gridSize(voxels: Uint8Array): number[] {
  const size = [3, 3, 3];
  for (let at = 0; at < voxels.length; at++) if ((at & 3) < 3) size[at & 3] = Math.max(size[at & 3], voxels[at] + 3);
  return size;
}

/** Merges the exposed faces of `voxels` (x, y, z and colour, a byte each) into rectangles. Leaves the grids empty. */
export function mergeFaces(voxels: Uint8Array, isClear: boolean[], { filled, exposed }: Grids, emit: Emit): void {
  const size = gridSize(voxels);
  const steps = [1, size[0], size[0] * size[1]];
  const cells = new Uint32Array(voxels.length / 4);
  for (let voxel = 0, at = 0; voxel < cells.length; voxel++, at += 4) {
    cells[voxel] = voxels[at] + 1 + (voxels[at + 1] + 1) * steps[1] + (voxels[at + 2] + 1) * steps[2];
    filled[cells[voxel]] = voxels[at + 3];
  }
  cells.sort();
  for (let side = 0; side < 6; side++) {
    const [axis, isFar] = [side >> 1, side & 1];
    const [u, v] = [(axis + 1) % 3, (axis + 2) % 3];
    for (const cell of cells) {
      const next = filled[cell + (isFar ? steps[axis] : -steps[axis])];
      if (next === 0 || (isClear[next] && !isClear[filled[cell]])) exposed[cell] = filled[cell];
    }
    for (const cell of cells) {
      const color = exposed[cell];
      if (color === 0) continue;
      const [width, height] = takeRectangle(exposed, cell, steps[u], steps[v]);
      const corners = [0, 1, 2, 3].map((corner) => {
        const point = steps.map((step, each) => (Math.floor(cell / step) % size[each]) - 1);
        point[axis] += isFar;
        if (corner === 1 || corner === 2) point[u] += width;
        if (corner >= 2) point[v] += height;
        return point;
      });
      emit(color, isFar ? corners : corners.reverse());
    }
  }
  for (const cell of cells) filled[cell] = 0;
}

/** Grows a rectangle of one colour from `cell`, along and then across, and clears it. */
function takeRectangle(faces: Uint8Array, cell: number, along: number, across: number): [number, number] {
  const run = (start: number, most: number): number => {
    let length = 0;
    while (length < most && faces[start + length * along] === color) length++;
    return length;
  };
  const color = faces[cell];
  const width = run(cell, Infinity);
  let height = 0;
  for (let row = cell; run(row, width) === width; row += across, height++) {
    for (let at = 0; at < width; at++) faces[row + at * along] = 0;
  }
  return [width, height];
}
