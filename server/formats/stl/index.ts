import { isBinaryStl } from "../../files/stl-layout.js";
import type { Limits } from "../../scene/limits.js";
import type { Model } from "../../scene/model.js";
import { readBinaryStl } from "./binary.js";
import { isTextStl } from "./detect.js";
import { readTextStl } from "./text.js";

/** A binary header may start with "solid" too, so the size is tested first. A file that fits neither is damaged binary. */
export function readStl(bytes: Uint8Array, limits: Limits): Model {
  const read = !isBinaryStl(bytes) && isTextStl(bytes) ? readTextStl : readBinaryStl;
  return { ...read(bytes, limits), repeatsVertices: true };
}
