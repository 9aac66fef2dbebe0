// The views that show geometry and not light. Their values reach the picture as they are, whatever the transfer curve.
import { create } from "../math/arena";
import { splatX, splatY, splatZ } from "../math/lanes";
import { dot3, madd, ONE, saturate, splat, sqrt, sub, times } from "../math/simd";
import { decodeSrgb } from "../math/srgb";
import { dot } from "../math/vector";
import { renderOptions } from "../scene/options";
import { View } from "../scene/view";
import { world } from "../scene/world";
import { Batch } from "./batch";

/** The farthest surface is still told from a black page. */
const FARTHEST_GREY: f32 = 0.2;

/** @inline */
function asLight(value: v128): v128 {
  return renderOptions.isSrgb ? decodeSrgb(value) : value;
}

export function showNormals(batch: Batch): void {
  const half = splat(0.5);
  for (let packet = batch.first; packet !== batch.end; packet = packet.next) {
    const N = packet.N;
    packet.I.set(asLight(madd(N.x, half, half)), asLight(madd(N.y, half, half)), asLight(madd(N.z, half, half)));
  }
}

@unmanaged
export class DepthScale {
  view: View;
  nearest: f32;
  farthest: f32;

  show(batch: Batch): void {
    const eye = this.view.eye;
    const perDistance: f32 = 1 / max<f32>(this.farthest - this.nearest, 1e-4 * this.farthest);
    for (let packet = batch.first; packet !== batch.end; packet = packet.next) {
      const x = sub(packet.P.x, splatX(eye));
      const y = sub(packet.P.y, splatY(eye));
      const z = sub(packet.P.z, splatZ(eye));
      const distance = this.view.orthographic ? this.view.depthOf(packet.P) : sqrt(dot3(x, y, z, x, y, z));
      const share = saturate(times(sub(distance, splat(this.nearest)), perDistance));
      const grey = asLight(madd(share, splat(FARTHEST_GREY - 1), ONE));
      packet.I.set(grey, grey, grey);
    }
  }
}

export function measureDepths(view: View): DepthScale {
  const scale = create<DepthScale>();
  scale.view = view;
  scale.nearest = Infinity;
  for (let vertex = 0; vertex < world.vertexCount; vertex++) {
    const offset = sub(world.positions[vertex], view.eye);
    const depth = dot(offset, view.forward);
    // The middle of a face can be closer than its corners, but never less deep.
    scale.nearest = min(scale.nearest, max<f32>(depth, 0));
    if (depth > 0) scale.farthest = max(scale.farthest, view.orthographic ? depth : Mathf.sqrt(dot(offset, offset)));
  }
  return scale;
}
