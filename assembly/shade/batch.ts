// Fragments are shaded in batches that share one material. Each stage is a short loop over the batch's packets, so
// it branches once per batch, and the processor can overlap the packets, which are independent.
//
// A batch is up to 16 packets in a row. A packet is four fragments in SoA form: fragment i is lane i & 3 of packet
// i >> 2. With a count of 6:
//
//          first                       first.next                  end
//          | packet 0                  | packet 1                  | unused ...
//   lane      0     1     2     3         0     1     2     3
//   fragment  0     1     2     3         4     5     padding
//
// Inside a packet, each box is one v128, which holds the value for all four fragments:
//
//   | triangles | x | y | b1 | b2 | ... | O.x | O.y | O.z | D.x | D.y | D.z | ... |     faceUv.z    | layer records |
//   |<--- the declared fields --------->|<--- vec3(0) --->|<--- vec3(1) --->| ...      vec3(18) --->|
import { allocateZeroed, create } from "../math/arena";
import { Floats, Ints, lanesOf } from "../math/arrays";
import { Vec3 } from "../math/vec3";
import { Material } from "../scene/material";
import { Layer } from "../scene/pbr";

export const BATCH_SIZE = 64;

const VEC3_BYTES: usize = offsetof<Vec3>();
const VEC3_FIELDS: usize = 19;
const LAYER_BYTES: usize = 6 * sizeof<v128>();

/** Four fragments, one in each lane. */
@unmanaged
export class Packet {
  triangles: v128;
  /** The position in pixels, for fragments that the camera sees directly. */
  x: v128;
  y: v128;
  /** Barycentrics of the second and third corners. */
  b1: v128;
  b2: v128;
  /** A mask of the fragments that are seen from behind. */
  isBack: v128;
  /** The index in the film that I is added to, and its weight there. */
  target: v128;
  weight: v128;
  /** The fraction of the current light that arrives, after distance, a spot's cone and shadows. */
  attenuation: v128;
  alpha: v128;
  texelAlpha: v128;
  /** Ambient occlusion: the fraction of indirect light that arrives. */
  ao: v128;

  /** How far below 0 a barycentric may be, beyond rounding. A merged fragment reaches past its own triangle. */
  reach: v128;

  // For runs (runs.ts), whose packets are never used for anything else.
  /** The steps of the triangle's planes, one plane to a lane. */
  planesPerX: v128;
  planesPerY: v128;
  /** A cell's side over the determinant. Zero unless the packet is a run. */
  cellOverDet: v128;

  // For the hits of reflected and refracted rays, which have no x and y.
  /** The most that a change in I can change its sample by. */
  importance: v128;
  /** In [0, 1), and spread evenly over the paths of a pixel. */
  stratum: v128;
  /** Blurs what a rough surface reflects, whose few rays would otherwise find sharp highlights only now and then. */
  minRoughness: v128;

  /** In a grey environment: its E / π about N, and its prefiltered radiance about R. */
  irradiance: v128;
  radiance: v128;

  // The rest are for `pbr` materials.
  metallic: v128;
  roughness: v128;
  /** The reflectance at grazing incidence. */
  F90: v128;
  transmission: v128;
  /** The weight of the diffuse lobe: the part of the surface that is neither metallic nor transmissive. */
  diffuseWeight: v128;

  /** The origin and direction of the ray that hit the surface, and the hit point. */
  @inline get O(): Vec3 {
    return this.vec3(0);
  }
  @inline get D(): Vec3 {
    return this.vec3(1);
  }
  @inline get P(): Vec3 {
    return this.vec3(2);
  }
  /** Unit vectors: the shading normal on the visible side, toward the eye, and toward the current light. */
  @inline get N(): Vec3 {
    return this.vec3(3);
  }
  @inline get V(): Vec3 {
    return this.vec3(4);
  }
  @inline get L(): Vec3 {
    return this.vec3(5);
  }
  @inline get color(): Vec3 {
    return this.vec3(6);
  }
  /** The result: the radiance toward the eye, I in Phong's equation. */
  @inline get I(): Vec3 {
    return this.vec3(7);
  }

  /** The RGB of the texture sampled last. Its alpha is `texelAlpha`. */
  @inline get texel(): Vec3 {
    return this.vec3(8);
  }
  /** The RGB of the base colour texture, which is already multiplied into `color`. */
  @inline get colorTexel(): Vec3 {
    return this.vec3(9);
  }
  /** (u, ∂u/∂x, ∂u/∂y) for UV set 0 or 1. `v` is the same for v. */
  @inline u(set: i32): Vec3 {
    return this.vec3(10 + 2 * usize(set));
  }
  @inline v(set: i32): Vec3 {
    return this.vec3(11 + 2 * usize(set));
  }

  /** The reflectance at normal incidence. */
  @inline get F0(): Vec3 {
    return this.vec3(14);
  }
  /** The fraction of the light behind the surface that comes through, for each channel. */
  @inline get transmittance(): Vec3 {
    return this.vec3(15);
  }
  /** In the ray tracer: the share of the environment's diffuse light that arrives, and what comes in place of the rest. */
  @inline get visibility(): Vec3 {
    return this.vec3(16);
  }
  @inline get bounced(): Vec3 {
    return this.vec3(17);
  }
  /** Where the current lookup falls in a cube map: (face, u, v). */
  @inline get faceUv(): Vec3 {
    return this.vec3(18);
  }
  /** A material layer's own record, of a class that the layer's file declares. These follow the vectors. */
  @inline layer<T>(layer: Layer): T {
    if (offsetof<T>() > LAYER_BYTES) ERROR("A layer's record is larger than LAYER_BYTES.");
    return changetype<T>(changetype<usize>(this.vec3(VEC3_FIELDS)) + usize(layer) * LAYER_BYTES);
  }

  @inline get isRun(): bool {
    return lanesOf<Packet, i32>(this, offsetof<Packet>("cellOverDet"))[0] !== 0;
  }
  @inline get triangleLanes(): Ints {
    return lanesOf<Packet, i32>(this, offsetof<Packet>("triangles"));
  }
  @inline get b1Lanes(): Floats {
    return lanesOf<Packet, f32>(this, offsetof<Packet>("b1"));
  }
  @inline get b2Lanes(): Floats {
    return lanesOf<Packet, f32>(this, offsetof<Packet>("b2"));
  }
  @inline get attenuationLanes(): Floats {
    return lanesOf<Packet, f32>(this, offsetof<Packet>("attenuation"));
  }
  @inline get alphaLanes(): Floats {
    return lanesOf<Packet, f32>(this, offsetof<Packet>("alpha"));
  }
  @inline isBackAt(lane: i32): bool {
    return lanesOf<Packet, i32>(this, offsetof<Packet>("isBack"))[lane] !== 0;
  }
  @inline get next(): Packet {
    return changetype<Packet>(changetype<usize>(this) + PACKET_BYTES);
  }

  /** A class cannot hold another by value, so the vectors follow the declared fields. */
  @inline private vec3(index: usize): Vec3 {
    return changetype<Vec3>(changetype<usize>(this) + (offsetof<Packet>() + index * VEC3_BYTES));
  }
}

const PACKET_BYTES: usize = offsetof<Packet>() + VEC3_FIELDS * VEC3_BYTES + usize(Layer.Count) * LAYER_BYTES;

@unmanaged
export class Batch {
  material: Material;
  first: Packet;
  /** One past the last packet in use. Padding lanes repeat a real fragment, with a weight of 0. */
  end: Packet;
  count: i32;

  @inline packetOf(fragment: i32): Packet {
    return changetype<Packet>(changetype<usize>(this.first) + usize(fragment >> 2) * PACKET_BYTES);
  }

  copy(other: Batch): void {
    this.begin(other.material, other.count);
    memory.copy(
      changetype<usize>(this.first),
      changetype<usize>(other.first),
      changetype<usize>(other.end) - changetype<usize>(other.first),
    );
  }

  @inline begin(material: Material, count: i32): void {
    this.material = material;
    this.count = count;
    this.end = this.packetOf(count + 3);
  }
}

export function createBatch(): Batch {
  const batch = create<Batch>();
  batch.first = changetype<Packet>(allocateZeroed(BATCH_SIZE / 4, PACKET_BYTES));
  return batch;
}
