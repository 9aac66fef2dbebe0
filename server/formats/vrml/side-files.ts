import type { Reference, References } from "../../files/references.js";
import { isImageName } from "../../files/side-files.js";
import { strings, Tally } from "./graph.js";
import { fileNames, parseFile } from "./library.js";

const SCENE_NAME = /\.(wr[lz]|vrml|x3dv?z?)(\.gz)?$/i;

export function vrmlReferences(bytes: Uint8Array): References {
  const named = new Map<string, Reference>();
  const add = (readings: string[], isModel: boolean): void => {
    if (readings.length > 0) named.set(readings.join("\n"), { readings, ...(isModel && { isModel }) });
  };
  for (const node of parseFile("model", bytes, new Tally()).linking) {
    if (!node.prototype) {
      const urls = ["url", "filename", ...(node.type === "WWWInline" ? ["name"] : [])];
      add(fileNames(urls.flatMap((field) => strings(node, field))), node.type.endsWith("Inline"));
      continue;
    }
    add(fileNames(node.prototype.external?.urls ?? []), true);
    // Any field of an instance may end up in a `url`.
    for (const value of [...node.fields.values(), ...node.prototype.defaults.values()]) {
      const names = fileNames(value.strings ?? []);
      add(names.filter(isImageName), false);
      add(
        names.filter((name) => SCENE_NAME.test(name)),
        true,
      );
    }
  }
  return { named: [...named.values()] };
}
