import { Batch } from "../shade/batch";
import { Shader } from "../shade/shader";

@unmanaged
export class Bounces {
  add(_batch: Batch): void {
    unreachable();
  }
}

export function createBounces(_shader: Shader, _bounces: i32, _background: v128): Bounces {
  return unreachable();
}
