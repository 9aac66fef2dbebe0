/** The camera, lights and material that peers/llvmpipe.c has in its shaders. Change both together. */
export const PLAIN_SCENE = {
  transfer: "linear",
  samples: 4,
  shading: "phong",
  camera: { position: [0, 0, 3], fov: 40 },
  lights: [
    { type: "ambient", intensity: 0.1 },
    { type: "directional", direction: [-1, -1, -1] },
  ],
  material: { type: "phong", color: [0.8, 0.3, 0.2], specular: [0.5, 0.5, 0.5], shininess: 32, side: "front" },
};
