export interface Picture {
  /** Its extension sets the format. */
  image: string;
  example: string;
  query?: Record<string, string>;
  /** Laid over the geometry of each of a scene's objects. */
  geometry?: object;
}

const shown = (scene: string, image: string, query?: Picture["query"], geometry?: object): Picture => ({
  image: `shading/${image}`,
  example: `shading/${scene}.json`,
  query,
  geometry,
});

const printed = (file: string, image: string, query?: Picture["query"]): Picture => ({
  image: `printing/${image}.webp`,
  example: `printing/${file}`,
  query: { width: "256", quality: "92", ...query },
});

const SHADINGS = ["flat", "gouraud", "phong", "fast-phong", "wireframe", "normals", "depth"];
const SMALL = { width: "288", height: "162", quality: "90" };

export const STRIP = {
  image: "strip.png",
  examples: ["part.stl", "kettle.glb", "flask.glb", "bearing.glb"],
  side: 400,
};

export const PICTURES: Picture[] = [
  { image: "turntable.webp", example: "kettle.glb", query: { width: "256", turntable: "true" } },
  { image: "views.webp", example: "kettle.glb", query: { width: "384", views: "front,right,top,iso" } },
  { image: "scene.png", example: "scene.json" },
  printed("project.3mf", "plate-1"),
  printed("project.3mf", "plate-2", { plate: "2" }),
  printed("project.3mf", "plates", { plate: "all" }),
  printed("lattice.3mf", "lattice"),
  printed("vase.gcode", "gcode"),
  shown("glass", "glass.webp", { quality: "92" }),
  shown("glass", "tiled.webp", { ...SMALL, engine: "tiled" }),
  shown("glass", "scanline.webp", { ...SMALL, engine: "scanline", shadows: "true" }),
  shown("glass", "raytrace.webp", SMALL),
  ...SHADINGS.map((shading) => shown("solids", `${shading}.png`, { shading })),
  ...["outline", "edges", "normals"].map((overlay) =>
    shown("solids", `overlay-${overlay}.png`, { overlay: `["${overlay}"]` }),
  ),
  shown("faces", "faces.png"),
  shown("faces", "faces-wireframe.png", { shading: "wireframe" }),
  shown("mach-bands", "mach-bands.png"),
  shown("mach-bands", "mach-bands-cured.png", { shading: "phong" }),
  shown("highlight", "highlight.png"),
  shown("highlight", "highlight-cured.png", { shading: "phong" }),
  shown("silhouette", "silhouette.png"),
  shown("silhouette", "silhouette-cured.png", {}, { segments: 64 }),
  shown("t-vertex", "t-vertex.png"),
  shown("t-vertex", "t-vertex-cured.png", {}, { repairTJunctions: true }),
  shown("corrugated", "corrugated.png", {}, { sharpEdges: [] }),
  shown("corrugated", "corrugated-cured.png"),
];
