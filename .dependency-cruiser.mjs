// The direction of imports, which `npm run lint:imports` checks. Imports of types count too.

/** From top to bottom. A folder imports only from the rows below its own. */
const LAYERS = {
  server: [
    ["playground", "cli", "index.ts", "main.ts", "worker.ts"],
    ["http"],
    ["jobs"],
    ["service"],
    ["sources"],
    ["pool"],
    ["settings"],
    ["render"],
    ["assemble"],
    ["request"],
    ["formats"],
    ["files", "mesh", "images"],
    ["parsing"],
    ["scene", "build"],
  ],
  assembly: [
    ["index.ts", "transform.mjs", "reading"],
    ["api"],
    ["occlusion"],
    ["frame"],
    ["denoise"],
    ["pathtrace"],
    ["overlay", "tiled", "scanline", "raytrace", "splats"],
    ["lights"],
    ["shade"],
    ["environment", "bvh", "film"],
    ["geometry"],
    ["scene"],
    ["math"],
  ],
};

const anyOf = (root, names) => `^${root}/(${names.join("|")})(/|$)`;

function layerRules([root, rows]) {
  const downOnly = rows.map((row, index) => ({
    name: "imports-go-down",
    from: { path: anyOf(root, row) },
    to: { path: anyOf(root, rows.slice(0, index + 1).flat()), pathNot: `^${root}/$1(/|$)` },
  }));
  const unlisted = { path: `^${root}/`, pathNot: anyOf(root, rows.flat()) };
  return [...downOnly, { name: "add-the-folder-to-LAYERS", from: {}, to: unlisted }];
}

const rules = [{ name: "no-cycle", from: {}, to: { circular: true } }, ...Object.entries(LAYERS).flatMap(layerRules)];

export default {
  forbidden: rules.map((rule) => ({ ...rule, severity: "error" })),
  options: { includeOnly: "^(server|assembly)/", tsPreCompilationDeps: true },
};
