// Typed views of arena memory. A view is only an address, with no length. The debug build checks each access against
// the arena's blocks (see bounds.ts); the release build checks nothing.
import { allocate, allocateZeroed, SLACK } from "./arena";
import { checkBounds } from "./bounds";

@unmanaged
export class Values<T> {
  [key: number]: T;

  @inline get address(): usize {
    return changetype<usize>(this);
  }
  @inline get exists(): bool {
    return this.address !== 0;
  }
  @inline addressOf(index: i32): usize {
    return this.address + usize(index) * sizeof<T>();
  }
  @inline from(index: i32): Values<T> {
    return changetype<Values<T>>(this.addressOf(index));
  }
  @inline @operator("[]") at(index: i32): T {
    if (!ASC_NO_ASSERT) this.check(index, sizeof<T>());
    return load<T>(this.addressOf(index));
  }
  @inline @operator("[]=") put(index: i32, value: T): void {
    if (!ASC_NO_ASSERT) this.check(index, sizeof<T>());
    store<T>(this.addressOf(index), value);
  }
  /** Four 32-bit values in a row, as a vector. */
  @inline load4(index: i32): v128 {
    if (!ASC_NO_ASSERT) this.check(index, 16);
    return v128.load(this.addressOf(index));
  }
  @inline store4(index: i32, vector: v128): void {
    if (!ASC_NO_ASSERT) this.check(index, 16);
    v128.store(this.addressOf(index), vector);
  }

  /** Only whole vectors may run into the slack after a block. */
  private check(index: i32, bytes: usize): void {
    checkBounds(this.address, this.addressOf(index), bytes, bytes === 16 ? SLACK : 0);
  }
}

export type Ints = Values<i32>;
export type Floats = Values<f32>;
export type Bytes = Values<u8>;
export type Vectors = Values<v128>;

/** @inline */
export function values<T>(count: i32): Values<T> {
  return changetype<Values<T>>(allocate(count, sizeof<T>()));
}

/** @inline */
export function zeros<T>(count: i32): Values<T> {
  return changetype<Values<T>>(allocateZeroed(count, sizeof<T>()));
}

/** Integers that all start as −1. */
export function unassigned(count: i32): Ints {
  const ints = values<i32>(count);
  memory.fill(ints.address, 0xff, usize(count) << 2);
  return ints;
}

/** A null view, for which `exists` is false. @inline */
export function absent<T>(): Values<T> {
  return changetype<Values<T>>(0);
}

/**
 * Vectors packed in 12 bytes each. A read takes 16, so its fourth lane holds the next vector's x.
 *
 *     │ x0 y0 z0 │ x1 y1 z1 │ x2 y2 z2 │
 *       └── [0] ───┘
 */
@unmanaged
export class Triples {
  [key: number]: v128;

  @inline get address(): usize {
    return changetype<usize>(this);
  }
  @inline get exists(): bool {
    return this.address !== 0;
  }
  @inline addressOf(index: i32): usize {
    return this.address + usize(index) * 12;
  }
  @inline x(index: i32): f32 {
    if (!ASC_NO_ASSERT) checkBounds(this.address, this.addressOf(index), 12, 0);
    return load<f32>(this.addressOf(index));
  }
  @inline y(index: i32): f32 {
    if (!ASC_NO_ASSERT) checkBounds(this.address, this.addressOf(index), 12, 0);
    return load<f32>(this.addressOf(index), 4);
  }
  @inline z(index: i32): f32 {
    if (!ASC_NO_ASSERT) checkBounds(this.address, this.addressOf(index), 12, 0);
    return load<f32>(this.addressOf(index), 8);
  }
  @inline @operator("[]") at(index: i32): v128 {
    if (!ASC_NO_ASSERT) checkBounds(this.address, this.addressOf(index), 16, SLACK);
    return v128.load(this.addressOf(index));
  }
  @inline @operator("[]=") put(index: i32, vector: v128): void {
    if (!ASC_NO_ASSERT) checkBounds(this.address, this.addressOf(index), 12, 0);
    v128.store_lane<u64>(this.addressOf(index), vector, 0);
    v128.store_lane<u32>(this.addressOf(index), vector, 2, 8);
  }
}

export function triples(count: i32): Triples {
  return changetype<Triples>(allocate(count, 12));
}

/** Records of an `@unmanaged` class, side by side. */
@unmanaged
export class Records<T> {
  [key: number]: T;

  @inline get address(): usize {
    return changetype<usize>(this);
  }
  @inline @operator("[]") at(index: i32): T {
    const address = this.address + usize(index) * offsetof<T>();
    if (!ASC_NO_ASSERT) checkBounds(this.address, address, offsetof<T>(), 0);
    return changetype<T>(address);
  }
}

export function records<T>(count: i32): Records<T> {
  return changetype<Records<T>>(allocateZeroed(count, offsetof<T>()));
}

/** Records whose number is not known ahead. Growing moves them, so hold an index across `push`, not a record. */
@unmanaged
export class List<T> {
  [key: number]: T;

  private items: Records<T>;
  private capacity: i32;
  length: i32;

  @inline @operator("[]") at(index: i32): T {
    if (!ASC_NO_ASSERT) assert(u32(index) < u32(this.length), "index out of bounds");
    return this.items[index];
  }

  @inline push(): T {
    if (this.length === this.capacity) this.grow();
    return this.items[this.length++];
  }

  private grow(): void {
    this.capacity = max(64, 2 * this.capacity);
    const larger = allocate(this.capacity, offsetof<T>());
    memory.copy(larger, this.items.address, usize(this.length) * offsetof<T>());
    this.items = changetype<Records<T>>(larger);
  }
}

/** Reads the lanes of a record's vector field one by one. @inline */
export function lanesOf<Owner, T>(record: Owner, fieldOffset: usize): Values<T> {
  return changetype<Values<T>>(changetype<usize>(record) + fieldOffset);
}
