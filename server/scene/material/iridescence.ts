/** A thin film, whose colour changes with the angle of view, as on a soap bubble. */
import type { Feature } from "./feature.js";

export const iridescence = {
  extension: "KHR_materials_iridescence",
  parameters: {
    iridescence: { default: 0, gltf: { key: "iridescenceFactor", range: "unit" } },
    iridescenceIor: { default: 1.3, gltf: { key: "iridescenceIor", range: "positive" } },
    /** In nanometres, where the texture is 0 and where it is 1. */
    iridescenceThicknessMinimum: { default: 100, gltf: { key: "iridescenceThicknessMinimum", range: "positive" } },
    iridescenceThicknessMaximum: { default: 400, gltf: { key: "iridescenceThicknessMaximum", range: "positive" } },
  },
  slots: {
    iridescence: { encoding: "linear", gltf: { key: "iridescenceTexture" } },
    iridescenceThickness: { encoding: "linear", gltf: { key: "iridescenceThicknessTexture" } },
  },
} satisfies Feature;
