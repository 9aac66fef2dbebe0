import type { Mesh } from "../../scene/model.js";
import { type Core, copyIn } from "../core.js";
import type { Box } from "./space.js";

/** A mesh in the core, cleaned and with normals. */
export interface PreparedMesh {
  handle: ReturnType<Core["createMesh"]>;
  vertexCount: number;
  triangleCount: number;
  nonFiniteCount: number;
  bounds: Box;
}

export function prepareMesh(core: Core, mesh: Mesh, creaseAngle: number): PreparedMesh {
  const vertexCount = mesh.positions.length / 3;
  const handle = core.createMesh(vertexCount, Math.floor((mesh.indices?.length ?? vertexCount) / 3));
  copyIn(core, core.meshPositions(handle), mesh.positions);
  if (mesh.indices) copyIn(core, core.meshIndices(handle), mesh.indices);
  else core.indexInOrder(handle);
  if (mesh.normals) copyIn(core, core.meshNormals(handle), mesh.normals);
  if (mesh.colors) copyIn(core, core.meshColors(handle), mesh.colors);
  core.prepareMesh(handle, mesh.creaseAngle ?? creaseAngle);

  return {
    handle,
    vertexCount: core.meshVertexCount(handle),
    triangleCount: core.meshTriangleCount(handle),
    nonFiniteCount: core.meshNonFiniteCount(handle),
    bounds: {
      min: [core.meshLow(handle, 0), core.meshLow(handle, 1), core.meshLow(handle, 2)],
      max: [core.meshHigh(handle, 0), core.meshHigh(handle, 1), core.meshHigh(handle, 2)],
    },
  };
}
