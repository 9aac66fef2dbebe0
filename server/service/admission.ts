/** Decides which requests are taken on, before their bytes are held. */
import { type MemoryBudget, neverFits } from "../pool/memory-budget.js";
import { RequestError } from "../scene/errors.js";
import type { AdmissionSettings } from "../settings/index.js";

/** What one request holds. Each method but `release` throws `overloaded` if there is no room. */
export interface Ticket {
  /** Takes one of the `workers + maxQueue` slots for requests that upload, wait or are drawn. A repeat does nothing. */
  acquireSlot(): void;
  /** Counts bytes that are about to be held in memory. Gives a promise if they must wait for room. */
  reserve(bytes: number): Promise<void> | undefined;
  /** Frees the slot and the bytes. After this, the other methods do nothing. */
  release(): void;
}

export class Admission {
  slots = 0;
  bytes = 0;
  isClosed = false;

  constructor(
    private readonly settings: AdmissionSettings,
    private readonly budget: MemoryBudget,
  ) {}

  issueTicket(): Ticket {
    let [slots, bytes, isReleased] = [0, 0, false];
    const upload = this.budget.openUpload();
    return {
      acquireSlot: () => {
        if (isReleased || slots > 0) return;
        this.checkSlot();
        this.slots += ++slots;
      },
      reserve: (more) => {
        if (isReleased) return undefined;
        this.checkBytes(more);
        const room = upload.reserve(more);
        bytes += more;
        this.bytes += more;
        return room;
      },
      release: () => {
        if (isReleased) return;
        isReleased = true;
        this.slots -= slots;
        this.bytes -= bytes;
        upload.release();
      },
    };
  }

  checkOpen(): void {
    if (this.isClosed) throw overloaded("The server is shutting down.");
  }

  checkSlot(): void {
    this.checkOpen();
    const { workers, maxQueue } = this.settings;
    if (this.slots < workers + maxQueue) return;
    throw overloaded(`Every worker is busy and the queue is at its limit of ${maxQueue} (SHADELINE_MAX_QUEUE).`);
  }

  checkBytes(more: number): void {
    if (more > this.budget.limit) throw neverFits(more, this.budget.limit);
    const { maxInFlightBytes } = this.settings;
    if (this.bytes + more <= maxInFlightBytes) return;
    throw overloaded(
      `The requests under way would hold over ${maxInFlightBytes} bytes (SHADELINE_MAX_IN_FLIGHT_BYTES).`,
    );
  }

  /** Refuses all further work. */
  close(): void {
    this.isClosed = true;
  }
}

function overloaded(cause: string): RequestError {
  return new RequestError("overloaded", `${cause} Try again shortly.`);
}
