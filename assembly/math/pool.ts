import { allocate } from "./arena";
import { isNull } from "./none";

/** Records that come and go, reused through their `next` field. A taken record holds stale values. */
@unmanaged
export class Pool<T> {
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
