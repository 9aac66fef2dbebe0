import { modelReferences, type References } from "../../files/references.js";
import { decodeText } from "../../scene/text.js";
import { ExchangeFile } from "./exchange-file.js";
import { documentNames } from "./structure.js";

export function stepReferences(bytes: Uint8Array): References {
  if (!/DOCUMENT(_FILE)?\s*\(/i.test(decodeText(bytes))) return { named: [] };
  return modelReferences([...documentNames(new ExchangeFile(bytes)).values()]);
}
