import { modelReferences, type References, withTiles } from "../../files/references.js";
import { isImageName } from "../../files/side-files.js";
import { COLUMNS, FIRST_TILE } from "../../files/udim.js";
import { isUsd } from "./detect.js";
import { listedItems } from "./layer.js";
import { parseLayer } from "./parse.js";

/** The uvs may be in another layer, so the first rows of a tiled texture are looked for. */
const LIKELY_TILES = Array.from({ length: 3 * COLUMNS }, (_, at) => FIRST_TILE + at);

/** The layers and textures of every variant, since another layer may choose any. A package holds its own. */
export function usdReferences(bytes: Uint8Array): References {
  if (!isUsd(bytes)) return { named: [] };
  const { root, subLayers } = parseLayer(bytes);
  const layers = subLayers.map(({ assetPath }) => assetPath);
  const images: string[] = [];
  const specs = new Set([root]);
  for (const spec of specs) {
    for (const arcs of [spec.references, spec.payloads]) {
      for (const { assetPath } of listedItems(arcs ?? {})) if (assetPath) layers.push(outerFile(assetPath));
    }
    for (const { typeName, timeSamples, default: value } of spec.attributes.values()) {
      const path = typeName === "asset" && !spec.typeName.includes("Light") && (timeSamples?.values[0] ?? value)?.();
      if (typeof path === "string" && (isImageName(path) || path !== outerFile(path))) images.push(outerFile(path));
    }
    for (const child of spec.children.values()) specs.add(child);
    for (const variants of spec.variantSets?.values() ?? [])
      for (const variant of variants.values()) specs.add(variant);
  }
  return { named: withTiles(modelReferences(layers, images).named, LIKELY_TILES) };
}

function outerFile(assetPath: string): string {
  return assetPath.replace(/(?<=\.usdz)\[.*\]$/is, "");
}
