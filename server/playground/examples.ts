export interface Example {
  label: string;
  /** Under `examples/`. */
  path: string;
}

/** The page opens with the first. */
export const EXAMPLES: Example[] = [
  { label: "Kettle", path: "kettle.glb" },
  { label: "Bearing", path: "bearing.glb" },
  { label: "Flask", path: "flask.glb" },
  { label: "Gear", path: "part.stl" },
  { label: "Print project", path: "printing/project.3mf" },
  { label: "Still life", path: "scene.json" },
  { label: "Glass", path: "shading/glass.json" },
  { label: "Facets", path: "shading/solids.json" },
  { label: "Silhouette", path: "shading/silhouette.json" },
];

export function fileName({ path }: Example): string {
  return path.slice(path.lastIndexOf("/") + 1);
}

export function thumbnailName(example: Example): string {
  return `${fileName(example)}.webp`;
}
