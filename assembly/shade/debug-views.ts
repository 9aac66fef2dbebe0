// The `normals` and `depth` views, which show geometry instead of light.
import { create } from "../math/arena";
import { splatX, splatY, splatZ } from "../math/lanes";
import { dot3, madd, ONE, saturate, splat, sqrt, sub, times } from "../math/simd";
import { decodeSrgb } from "../math/srgb";
import { dot } from "../math/vector";
import { renderOptions } from "../scene/options";
import { View } from "../scene/view";
import { world } from "../scene/world";
import { Batch } from "./batch";

/** Above 0, so that the farthest surface stands out from a black background. */
const FAR_GREY: f32 = 0.2;

/** The film will encode I as sRGB. Decoding first makes the value reach the picture unchanged. @inline */
function undoTransferCurve(value: v128): v128 {
  return renderOptions.isSrgb ? decodeSrgb(value) : value;
}

export function showNormals(batch: Batch): void {
  const half = splat(0.5);
  for (let packet = batch.first; packet !== batch.end; packet = packet.next) {
    const N = packet.N;
    packet.I.set(
      undoTransferCurve(madd(N.x, half, half)),
      undoTransferCurve(madd(N.y, half, half)),
      undoTransferCurve(madd(N.z, half, half)),
    );
  }
}

/** Maps distance to grey, from white at `near` to `FAR_GREY` at `far`. */
@unmanaged
export class DepthScale {
  view: View;
  near: f32;
  far: f32;

  show(batch: Batch): void {
    const eye = this.view.eye;
    const invRange: f32 = 1 / max<f32>(this.far - this.near, 1e-4 * this.far);
    for (let packet = batch.first; packet !== batch.end; packet = packet.next) {
      const x = sub(packet.P.x, splatX(eye));
      const y = sub(packet.P.y, splatY(eye));
      const z = sub(packet.P.z, splatZ(eye));
      const distance = this.view.orthographic ? this.view.depthOf(packet.P) : sqrt(dot3(x, y, z, x, y, z));
      const t = saturate(times(sub(distance, splat(this.near)), invRange));
      const grey = undoTransferCurve(madd(t, splat(FAR_GREY - 1), ONE));
      packet.I.set(grey, grey, grey);
    }
  }
}

export function measureDepths(view: View): DepthScale {
  const scale = create<DepthScale>();
  scale.view = view;
  scale.near = Infinity;
  for (let vertex = 0; vertex < world.vertexCount; vertex++) {
    const offset = sub(world.positions[vertex], view.eye);
    const depth = dot(offset, view.forward);
    // Use depth for the near end: the middle of a face can be closer than its corners, but cannot have less depth.
    scale.near = min(scale.near, max<f32>(depth, 0));
    if (depth > 0) scale.far = max(scale.far, view.orthographic ? depth : Mathf.sqrt(dot(offset, offset)));
  }
  return scale;
}
