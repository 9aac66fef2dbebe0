// Shading works on batches of points with one material. Each stage is a short loop over a batch's packets, so
// choices are made once a batch, and the packets, which do not depend on each other, overlap in the processor.
import { allocateZeroed, create } from "../math/arena";
import { Floats, Ints, lanesOf } from "../math/arrays";
import { Vec3 } from "../math/vec3";
import { Material } from "../scene/material";

export const BATCH_SIZE = 64;

const VEC3: usize = offsetof<Vec3>();
const VEC3_FIELDS: usize = 18;

/** Four surface points, a lane each. */
@unmanaged
export class Packet {
  triangles: v128;
  /** Where on the picture, for points that the camera sees. */
  x: v128;
  y: v128;
  /** Barycentrics of the second and third corners. */
  b1: v128;
  b2: v128;
  /** A mask of the points that are seen from behind. */
  isBack: v128;
  /** Where the result goes, and how much of it. */
  target: v128;
  weight: v128;
  /** The share of the current light that arrives. */
  f: v128;
  alpha: v128;
  texelAlpha: v128;
  /** The share of the surroundings' light that arrives. */
  ao: v128;

  // The rest are for `pbr` materials.
  metallic: v128;
  roughness: v128;
  F90: v128;
  transmission: v128;
  clearcoat: v128;
  clearcoatRoughness: v128;
  sheenRoughness: v128;
  /** The share of the surface that is neither metal nor clear. */
  diffuseWeight: v128;
  /** The share of light that gets through the clear coat. */
  clearcoatAttenuation: v128;

  /** The ray that found the point. */
  @inline get O(): Vec3 {
    return this.vec3(0);
  }
  @inline get D(): Vec3 {
    return this.vec3(1);
  }
  @inline get P(): Vec3 {
    return this.vec3(2);
  }
  /** Unit vectors: the normal on the side that is seen, the way to the eye, and the way to the current light. */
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
  /** The light that leaves toward the eye. */
  @inline get I(): Vec3 {
    return this.vec3(7);
  }

  /** What the last texture gave, and what the colour's texture gave. */
  @inline get texel(): Vec3 {
    return this.vec3(8);
  }
  @inline get colorTexel(): Vec3 {
    return this.vec3(9);
  }
  /** A texture coordinate of either set, and its change for a step right and a step down. */
  @inline u(set: i32): Vec3 {
    return this.vec3(10 + 2 * usize(set));
  }
  @inline v(set: i32): Vec3 {
    return this.vec3(11 + 2 * usize(set));
  }

  @inline get F0(): Vec3 {
    return this.vec3(14);
  }
  @inline get clearcoatN(): Vec3 {
    return this.vec3(15);
  }
  @inline get sheenColor(): Vec3 {
    return this.vec3(16);
  }
  /** The share of the light from behind that comes through. */
  @inline get transmittance(): Vec3 {
    return this.vec3(17);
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
  @inline get fLanes(): Floats {
    return lanesOf<Packet, f32>(this, offsetof<Packet>("f"));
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
    return changetype<Vec3>(changetype<usize>(this) + (offsetof<Packet>() + index * VEC3));
  }
}

const PACKET_BYTES: usize = offsetof<Packet>() + VEC3_FIELDS * VEC3;

@unmanaged
export class Batch {
  material: Material;
  first: Packet;
  /** Just past the last packet in use. Its spare lanes repeat a real point, with no weight. */
  end: Packet;
  count: i32;

  @inline packetOf(point: i32): Packet {
    return changetype<Packet>(changetype<usize>(this.first) + usize(point >> 2) * PACKET_BYTES);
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
