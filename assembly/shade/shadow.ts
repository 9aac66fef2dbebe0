import { Light } from "../scene/light";
import { Batch } from "./batch";

export function castShadows(_batch: Batch, _light: Light): void {
  unreachable();
}
