import { allocate } from "./arena";
import { isNull } from "./none";

interface Linked<T> {
  next: T;
}

/** A free list of records, linked through their `next` field. A taken record holds stale values. */
@unmanaged
export class Pool<T extends Linked<T>> {
  private free: T;

  @inline take(bytes: usize = offsetof<T>()): T {
    const record = this.free;
    if (isNull(record)) return changetype<T>(allocate(1, bytes));
    this.free = record.next;
    return record;
  }

  @inline give(record: T): void {
    record.next = this.free;
    this.free = record;
  }
}
