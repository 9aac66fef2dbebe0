/**
 * Redis replicates after it answers, so a failover loses the newest writes. Worse, a primary that has just been replaced
 * goes on taking writes until it is told, and the only sign is that a replica has left. So a write counts only when
 * every replica has it.
 */
import type { Redis } from "ioredis";
import { isRefusal } from "./errors.js";

/** A replica that is missing for this long has failed, and was not promoted: a failover would be over by now. */
const MISSING_MS = 15_000;
/** Under SILENCE_MS. WAIT holds up the connection's other commands. */
const WAIT_MS = 1000;
const SHORT_WAIT_MS = 20;
const ALL_REPLICAS = 1000;

/** The replicas behind one connection. A new connection may lead to another primary, and needs a new one of these. */
export class Replicas {
  private expected = 0;
  private missingSince?: number;
  private hasWait = true;
  private lastWait: Promise<unknown> = Promise.resolve();

  constructor(private readonly redis: Redis) {}

  async count(): Promise<void> {
    await this.wait(ALL_REPLICAS, SHORT_WAIT_MS);
  }

  /** Call this regularly, to notice replicas that come and go. */
  refresh(): Promise<void> {
    return this.serialized(() => this.wait(this.expected, this.missingSince === undefined ? WAIT_MS : SHORT_WAIT_MS));
  }

  /** Whether they all have what this connection has written. */
  haveWrites(): Promise<boolean> {
    return this.serialized(async () => {
      if (this.expected > 0 && this.missingSince === undefined) await this.wait(this.expected, WAIT_MS);
      return this.missingSince === undefined;
    });
  }

  /** One WAIT at a time, so that when a replica leaves, only the first has to time out. */
  private serialized<Result>(work: () => Promise<Result>): Promise<Result> {
    const result = this.lastWait.then(work);
    this.lastWait = result.catch(() => {});
    return result;
  }

  private async wait(wanted: number, ms: number): Promise<void> {
    if (!this.hasWait) return;
    const count = await this.redis.wait(wanted, ms).catch((error) => {
      if (!isRefusal(error)) throw error;
      this.hasWait = false;
      this.expected = 0;
      return 0;
    });
    if (count < this.expected) {
      this.missingSince ??= performance.now();
      if (performance.now() - this.missingSince < MISSING_MS) return;
    }
    this.expected = count;
    this.missingSince = undefined;
  }
}
