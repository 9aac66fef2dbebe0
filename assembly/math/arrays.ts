// Typed views of arena memory. A view is only its address: it has no length and checks no bounds.
import { allocate, allocateZeroed } from "./arena";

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
    return load<T>(this.addressOf(index));
  }
  @inline @operator("[]=") put(index: i32, value: T): void {
    store<T>(this.addressOf(index), value);
  }
  /** Four 32-bit values in a row, as a vector. */
  @inline load4(index: i32): v128 {
    return v128.load(this.addressOf(index));
  }
  @inline store4(index: i32, vector: v128): void {
    v128.store(this.addressOf(index), vector);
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

/** Stands for an array that is not there. @inline */
export function absent<T>(): Values<T> {
  return changetype<Values<T>>(0);
}

/** Vectors packed in 12 bytes each. Reading one fills the fourth lane with its neighbour's x. */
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
    return load<f32>(this.addressOf(index));
  }
  @inline y(index: i32): f32 {
    return load<f32>(this.addressOf(index), 4);
  }
  @inline z(index: i32): f32 {
    return load<f32>(this.addressOf(index), 8);
  }
  @inline @operator("[]") at(index: i32): v128 {
    return v128.load(this.addressOf(index));
  }
  @inline @operator("[]=") put(index: i32, vector: v128): void {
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
    return changetype<T>(this.address + usize(index) * offsetof<T>());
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
