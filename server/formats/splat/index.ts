import { allocateSplats, type SplatMesh, splatModel } from "../../mesh/splats.js";
import { dataView } from "../../parsing/bytes.js";
import { cutOff } from "../../parsing/problems.js";
import type { Limits } from "../../scene/limits.js";
import type { Model } from "../../scene/model.js";
import { COLOR_OFFSET, RECORD_BYTES, ROTATION_OFFSET, SCALES_OFFSET } from "./detect.js";

export function readSplat(bytes: Uint8Array, limits: Limits): Model {
  if (bytes.length % RECORD_BYTES !== 0) {
    throw cutOff(`a splat takes ${RECORD_BYTES} bytes, and the last has ${bytes.length % RECORD_BYTES}`);
  }
  const mesh = allocateSplats(bytes.length / RECORD_BYTES, 0, limits);
  decode(dataView(bytes), mesh);
  return splatModel(mesh, "-y");
}

function decode(view: DataView, { positions, splats: { scales, colors, rotations } }: SplatMesh): void {
  for (let splat = 0, count = positions.length / 3; splat < count; splat++) {
    const start = RECORD_BYTES * splat;
    for (let axis = 0; axis < 3; axis++) {
      positions[3 * splat + axis] = view.getFloat32(start + 4 * axis, true);
      scales[3 * splat + axis] = view.getFloat32(start + SCALES_OFFSET + 4 * axis, true);
    }
    const rgba = view.getInt32(start + COLOR_OFFSET, true);
    const wxyz = view.getInt32(start + ROTATION_OFFSET, true);
    const xyzw = (wxyz >>> 8) | (wxyz << 24);
    for (let part = 0; part < 4; part++) {
      colors[4 * splat + part] = ((rgba >>> (8 * part)) & 255) * (1 / 255);
      rotations[4 * splat + part] = (((xyzw >>> (8 * part)) & 255) - 128) * (1 / 128);
    }
  }
}
