import { Samples } from "../film/samples";
import { View } from "../scene/view";

@unmanaged
export class RaytraceEngine {
  samples: Samples;
  see(): bool {
    return unreachable();
  }
}

export function createRaytraceEngine(_view: View): RaytraceEngine {
  return unreachable();
}
