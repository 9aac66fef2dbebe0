import { DEFAULT_CREASE_ANGLE } from "../../mesh/corner-normals.js";
import { cornersPer, elementCount } from "../../mesh/counts.js";
import type { Box } from "../../scene/box.js";
import type { Mesh } from "../../scene/model.js";
import { type Core, copyIn } from "../core.js";
import { type Cloud, type CloudStyle, measureCloud } from "./clouds.js";

/** A mesh in the core, cleaned and with normals. */
export interface PreparedMesh {
  handle: number;
  vertexCount: number;
  triangleCount: number;
  nonFiniteCount: number;
  bounds: Box;
  /** For points that are drawn as a surface. */
  cloud?: Cloud;
  strayCount: number;
}

export function prepareMesh(
  core: Core,
  mesh: Mesh,
  creaseAngle: number | undefined,
  keepsOutlines: boolean,
  cloudStyle: CloudStyle,
): PreparedMesh {
  const vertexCount = mesh.positions.length / 3;
  const angle = mesh.creaseAngle ?? creaseAngle ?? mesh.defaultCreaseAngle ?? DEFAULT_CREASE_ANGLE;
  const keepsNormals = !mesh.hasDefaultNormals || angle === DEFAULT_CREASE_ANGLE;
  const handle = core.openMesh(vertexCount, elementCount(mesh));
  copyIn(core, core.meshPositions(), mesh.positions);
  if (mesh.indices) copyIn(core, core.meshIndices(), mesh.indices);
  else core.indexInOrder(cornersPer(mesh.kind));
  if (mesh.normals && keepsNormals) copyIn(core, core.meshNormals(), mesh.normals);
  if (mesh.colors) copyIn(core, core.meshColors(), mesh.colors);
  if (mesh.tangents && mesh.normals) copyIn(core, core.meshTangents(), mesh.tangents);
  if (mesh.uvs) copyIn(core, core.meshUvs(false), mesh.uvs);
  if (mesh.uvs2) copyIn(core, core.meshUvs(true), mesh.uvs2);
  if (mesh.kind) core.padToTriangles(cornersPer(mesh.kind));
  const cloud = mesh.kind === "points" && cloudStyle !== "discs" ? measureCloud(mesh) : undefined;
  const strayCount = cloud && cloudStyle === "framed" ? core.dropStrays(...cloud.outer.min, ...cloud.outer.max) : 0;
  if (mesh.sharpEdges) copyIn(core, core.meshSharpEdges(mesh.sharpEdges.length / 2), mesh.sharpEdges);
  if (mesh.polygons) {
    const { triangleStarts, edgeStarts, edges } = mesh.polygons;
    copyIn(core, core.meshTriangleStarts(triangleStarts.length - 1), triangleStarts);
    if (keepsOutlines) copyIn(core, core.meshEdgeStarts(), edgeStarts);
    if (keepsOutlines) copyIn(core, core.meshEdges(edges.length / 2), edges);
  }
  core.closeMesh(angle);

  return {
    handle,
    cloud,
    strayCount,
    vertexCount: core.meshVertexCount(),
    triangleCount: core.meshTriangleCount(),
    nonFiniteCount: core.meshNonFiniteCount(),
    bounds: {
      min: [core.meshLow(0), core.meshLow(1), core.meshLow(2)],
      max: [core.meshHigh(0), core.meshHigh(1), core.meshHigh(2)],
    },
  };
}
