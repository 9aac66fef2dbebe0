export interface Picture {
  /** Its extension sets the format. */
  image: string;
  example: string;
  /** Other examples that it refers to. */
  beside?: string[];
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

const looking = (example: string, image: string, query?: Picture["query"]): Picture => ({
  image: `look/${image}.webp`,
  example,
  beside: query?.["environment.file"] ? [query["environment.file"]] : undefined,
  query: { width: "256", quality: "88", ...query },
});

const captured = (file: string, image: string, query?: Picture["query"]): Picture => ({
  image: `captures/${image}.webp`,
  example: `captures/${file}`,
  query: { width: "288", quality: "90", ...query },
});

const terrace = (image: string, query: Picture["query"]): Picture => ({
  image,
  example: "terrace.json",
  beside: ["coast.exr", "kettle.glb", "flask.glb", "bearing.glb"],
  query,
});

const SURROUNDED = { background: "environment", "camera.elevation": "8", "camera.fov": "50", "camera.margin": "0.14" };
const BY_THE_SEA = { ...SURROUNDED, "environment.file": "coast.exr" };
const machined = (image: string, query?: Picture["query"]): Picture =>
  looking("part.stl", image, { height: "208", "camera.elevation": "35", ...query });
const finished = (image: string, color: string, metallic: number, roughness: number): Picture =>
  looking("kettle.glb", image, { material: JSON.stringify({ type: "pbr", color, metallic, roughness }) });

const LOOKS: Picture[] = [
  ...["studio", "soft", "outdoor", "none"].map((environment) => looking("kettle.glb", environment, { environment })),
  looking("kettle.glb", "in-studio", SURROUNDED),
  looking("kettle.glb", "in-outdoor", { ...SURROUNDED, environment: "outdoor" }),
  looking("kettle.glb", "in-panorama", BY_THE_SEA),
  looking("kettle.glb", "in-panorama-turned", { ...BY_THE_SEA, "environment.rotation": "150" }),
  machined("part"),
  machined("no-occlusion", { ambientOcclusion: "false" }),
  machined("no-ground-shadow", { groundShadow: "false" }),
  machined("shadows", { shadows: "true" }),
  machined("white", { "material.color": "white", background: "white" }),
  machined("black", { "material.color": "black", background: "#121212" }),
  ...["neutral", "aces", "none"].map((toneMapping) =>
    looking("kettle.glb", `tone-${toneMapping}`, { toneMapping, exposure: "2" }),
  ),
  looking("kettle.glb", "exposure", { exposure: "0.4" }),
  finished("matt", "#2f6f78", 0, 0.9),
  finished("gloss", "#2f6f78", 0, 0.1),
  finished("satin-metal", "#f0b98f", 1, 0.45),
  finished("polished-metal", "#f0b98f", 1, 0.08),
  ...["tiled", "raytrace", "pathtrace"].map((engine) =>
    terrace(`look/${engine}.webp`, { engine, width: "360", height: "200", quality: "88", "camera.fov": "23" }),
  ),
];

const SHADINGS = ["flat", "gouraud", "phong", "fast-phong", "wireframe", "normals", "depth"];
const SMALL = { width: "288", height: "162", quality: "90" };

export const STRIP = {
  image: "strip.png",
  examples: ["part.stl", "kettle.glb", "flask.glb", "bearing.glb"],
  side: 400,
};

export const PICTURES: Picture[] = [
  terrace("terrace.webp", { samples: "128", quality: "92" }),
  ...LOOKS,
  { image: "turntable.webp", example: "kettle.glb", query: { width: "256", turntable: "true" } },
  { image: "views.webp", example: "kettle.glb", query: { width: "384", views: "front,right,top,iso" } },
  { image: "scene.png", example: "scene.json" },
  printed("project.3mf", "plate-1"),
  printed("project.3mf", "plate-2", { plate: "2" }),
  printed("project.3mf", "plates", { plate: "all" }),
  printed("lattice.3mf", "lattice"),
  printed("vase.gcode", "gcode"),
  captured("cactus.spz", "splats"),
  captured("cactus.spz", "splats-above", { "camera.elevation": "60" }),
  captured("cactus.spz", "splats-close", { "camera.position": "[0.9,1.7,1.3]", "camera.target": "[0.1,1.2,0.1]" }),
  captured("hill.las.gz", "cloud"),
  captured("hill-bare.las.gz", "cloud-by-height"),
  captured("hill.las.gz", "cloud-unlit", { "material.type": "unlit" }),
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
