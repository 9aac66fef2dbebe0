import { type Outline, SLIVER, squaredDistance, turn } from "./outline.js";

/**
 * Three corners in a line can make a triangle with no area, and dropping it would open a crack at the middle one.
 * So the triangle across its long side is split there instead. What still has no area is left out.
 */
export function flipSlivers(outline: Outline, triangles: number[]): number[] {
  const cornersAt = (at: number) => [triangles[at], triangles[at + 1], triangles[at + 2]] as const;
  const starts = Array.from({ length: triangles.length / 3 }, (_, triangle) => 3 * triangle);
  const slivers = starts.filter((at) => isSliver(outline, ...cornersAt(at)));
  if (slivers.length === 0) return triangles;

  const byEdge = new Map<number, number>();
  const key = (from: number, to: number) => from * outline.x.length + to;
  const write = (at: number, corners: readonly number[]) => {
    corners.forEach((corner, side) => {
      triangles[at + side] = corner;
      byEdge.set(key(corner, corners[(side + 1) % 3]), at);
    });
  };
  for (const at of starts) write(at, cornersAt(at));

  // A flip can free the slivers behind it, so they join the queue.
  for (const at of slivers) {
    const [a, b, middle] = longSideFirst(outline, ...cornersAt(at));
    const across = byEdge.get(key(b, a));
    if (across === undefined || !isSliver(outline, a, b, middle)) continue;
    const apex = triangles[across] + triangles[across + 1] + triangles[across + 2] - a - b;
    if (isSliver(outline, a, apex, middle) || isSliver(outline, apex, b, middle)) continue;
    byEdge.delete(key(a, b));
    byEdge.delete(key(b, a));
    write(at, [a, apex, middle]);
    write(across, [apex, b, middle]);
    for (const behind of [byEdge.get(key(a, middle)), byEdge.get(key(middle, b))]) {
      if (behind !== undefined) slivers.push(behind);
    }
  }
  return starts.filter((at) => turn(outline, ...cornersAt(at)) > 0).flatMap(cornersAt);
}

/** Measured against the two short sides, so a needle with one very short side does not count. */
function isSliver(outline: Outline, ...corners: [number, number, number]): boolean {
  const [a, b, middle] = longSideFirst(outline, ...corners);
  const sides = Math.sqrt(squaredDistance(outline, a, middle) * squaredDistance(outline, middle, b));
  return turn(outline, a, b, middle) <= SLIVER * sides;
}

function longSideFirst(outline: Outline, a: number, b: number, c: number): [number, number, number] {
  const ab = squaredDistance(outline, a, b);
  const bc = squaredDistance(outline, b, c);
  const ca = squaredDistance(outline, c, a);
  if (ab >= bc && ab >= ca) return [a, b, c];
  return bc >= ca ? [b, c, a] : [c, a, b];
}
