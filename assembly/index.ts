// The core's whole interface. The compiler writes its TypeScript declarations, so no layout is repeated there.

export * from "./api/clouds";
export * from "./api/environment";
export { backgroundPixel, drewAnything } from "./api/last-film";
export * from "./api/meshes";
export * from "./api/occlusion";
export * from "./api/path-picture";
export * from "./api/pathtrace";
export * from "./api/pbr";
export * from "./api/picture";
export * from "./api/saved-world";
export * from "./api/splats";
export * from "./api/textures";
export { buildBvh } from "./bvh/build";
export { findTwins } from "./geometry/adjacency";
export { measureExtents, setExtentDirection } from "./geometry/extent";
export { instanceMatrix } from "./geometry/instance";
export { offsetParts } from "./geometry/offset";
export { mark as markArena, ranOutOfMemory, reclaimArena, release as releaseArena, resetArena } from "./math/arena";
export { Encoding } from "./scene/bitmap";
export { addAmbientLight, addDirectionalLight, addPointLight, clearLights, setSpotCone } from "./scene/light";
export {
  AlphaMode,
  createMaterials,
  Reflection,
  setAlphaMode,
  setAmbient,
  setEmissive,
  setMaterial,
  setNormalScale,
  setOptics,
  setSpecular,
} from "./scene/material";
export {
  Engine,
  Shading,
  setFilm,
  setLightsForPhong,
  setOverlays,
  setRenderOptions,
  setTone,
  ToneMapping,
} from "./scene/options";
export { clearSurroundings, createSurroundings } from "./scene/surroundings";
export { MinFilter, Wrap } from "./scene/texture";
export { createWorld } from "./scene/world";
export { clearStudio, useStudio } from "./shade/studio";
