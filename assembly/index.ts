// The core's whole interface, in the order a request uses it. Records cross it as opaque addresses.

export { drawFrame, filmIsExposed, filmPicture } from "./frame/frame";
export { measureExtents, setExtentDirection } from "./geometry/extent";
export {
  createMesh,
  indexInOrder,
  meshColors,
  meshHigh,
  meshIndices,
  meshLow,
  meshNonFiniteCount,
  meshNormals,
  meshPositions,
  meshTriangleCount,
  meshVertexCount,
} from "./geometry/mesh";
export { placeMesh, placementMatrix } from "./geometry/place";
export { prepareMesh } from "./geometry/prepare";
export { ranOutOfMemory, resetArena } from "./math/arena";
export { createGrid } from "./scene/grid";
export { addAmbientLight, addDirectionalLight, addPointLight, clearLights } from "./scene/light";
export { createMaterials, Reflection, setAmbient, setEmissive, setMaterial, setSpecular } from "./scene/material";
export { createView } from "./scene/view";
export { createWorld } from "./scene/world";
export { Shading } from "./shade/shader";
