import { expect, it } from "vitest";
import { flattenTree, MAX_NODE_DEPTH } from "../../server/mesh/node-tree.js";
import { DEFAULT_LIMITS } from "../../server/scene/limits.js";
import { IDENTITY, transformPoint } from "../../server/scene/matrix.js";

const mesh = { positions: new Float32Array(9) };
const leaf = { parts: [{ mesh, matrix: IDENTITY }] };
const moved = (x) => [1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, x, 0, 0, 1];
const QUARTER_TURN = [0, 1, 0, 0, -1, 0, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1];
const flatten = (root, limits) => flattenTree(root, { ...DEFAULT_LIMITS, ...limits });

function nested(node, depth, copies = 1) {
  let top = node;
  for (let level = 0; level < depth; level++) top = { children: Array(copies).fill(top) };
  return top;
}

it("applies a part's matrix, then its node's, then the parent's, once for each parent", () => {
  const shared = { matrix: moved(2), parts: [{ mesh, matrix: moved(1) }] };
  const parts = flatten({ matrix: moved(10), children: [shared, { matrix: QUARTER_TURN, children: [shared] }] });
  expect(parts.map(({ matrix }) => transformPoint(matrix, [0, 0, 0]).join())).toEqual(["13,0,0", "10,3,0"]);
  expect(parts.every((part) => part.mesh === mesh)).toBe(true);
});

it("names a node that contains itself", () => {
  const arm = { name: "arm", children: [leaf] };
  arm.children.push({ children: [arm] });
  expect(() => flatten(arm)).toThrow('"arm" contains itself');
});

it("limits the depth, also along a node that was first met higher up", () => {
  const deepest = nested(leaf, MAX_NODE_DEPTH);
  expect(flatten(deepest)).toHaveLength(1);
  expect(() => flatten(nested(deepest, 1))).toThrow("levels of nested nodes");
  const half = nested(leaf, 600);
  expect(() => flatten({ children: [half, nested(half, 600)] })).toThrow("levels of nested nodes");
});

it("counts instances before it makes them", () => {
  expect(flatten(nested(leaf, 3, 2), { maxTriangles: 8 })).toHaveLength(8);
  expect(() => flatten(nested(leaf, 3, 2), { maxTriangles: 7 })).toThrow("triangles");
  expect(() => flatten(nested(leaf, 60, 2))).toThrow(expect.objectContaining({ code: "limit_exceeded" }));
  expect(() => flatten(nested(nested(leaf, 900), 14, 2))).toThrow("placed nodes");
});

it("does not walk instances that hold nothing", () => {
  expect(flatten({ children: [nested({}, 60, 2), leaf] })).toHaveLength(1);
});
