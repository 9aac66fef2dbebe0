/**
 * Shares SHADELINE_MEMORY_BYTES among uploads and workers, oldest request first.
 *
 * What a request needs is known only as it is read, so a worker asks for more as it goes, and waits while it holds
 * some. That could deadlock. When nobody can go on, the youngest request gives everything back and starts again.
 */
import { RequestError } from "../scene/errors.js";

/** An upload up to this size never waits. The queue's limit bounds how many there are. */
const SMALL_UPLOAD_BYTES = 256 * 1024;
/** Uploads beside the largest may hold this much of the budget. The rest is left for drawing them. */
const UPLOAD_FRACTION = 1 / 8;
/** The same for the inputs of jobs that this process keeps, unless there is only one. */
const STORED_FRACTION = 1 / 4;

/** One request's uploads and downloads. */
export interface UploadLease {
  /** Gives a promise if the bytes must wait for room. Throws a 413 if they can never fit. */
  reserve(bytes: number): Promise<void> | undefined;
  release(): void;
}

/** A worker's request for more memory. */
export interface MemoryRequest {
  /** The request's place in the order of arrival. */
  serial: number;
  /** All that the worker would then hold. */
  bytes: number;
  /** The part of `bytes` that this request needs. The rest is left over from earlier requests. */
  neededBytes: number;
  /** What the request holds already as an upload. */
  uploadBytes: number;
  mayWait: boolean;
}

export type Verdict = "granted" | "restart" | "overloaded";

/** Memory that is kept only for speed. */
export interface Caches {
  /** How much is cached on this thread. */
  bytes(): number;
  clear(): void;
  /** Each worker answers with `settle`. */
  clearWorkers(): void;
}

interface Upload {
  bytes: number;
  wanted: number;
  wait?: { room: Promise<void>; end(error?: RequestError): void };
}

interface WorkerLease {
  bytes: number;
  /** Whether a `settle` from this worker is on its way, so that waiting for it may free memory. */
  willSettle: boolean;
  wait?: MemoryRequest & { answer(verdict: Verdict): void };
}

type Waiter = Required<WorkerLease>;

export class MemoryBudget {
  /** Oldest first. */
  private readonly uploads = new Set<Upload>();
  private readonly workers = new Map<number, WorkerLease>();
  /** Requests that left their worker until other uploads are out of the way: their upload's size, by serial. */
  private readonly deferred = new Map<number, number>();
  private storedBytes = 0;

  constructor(
    readonly limit: number,
    private readonly uploadWaitMs: number,
    private readonly caches: Caches,
  ) {}

  get heldBytes(): number {
    return sum([...this.uploads, ...this.workers.values()]) + this.storedBytes + this.caches.bytes();
  }

  openUpload(): UploadLease {
    const upload: Upload = { bytes: 0, wanted: 0 };
    return {
      reserve: (more) => {
        if (upload.wanted + more > this.limit) throw neverFits(upload.wanted + more, this.limit);
        upload.wanted += more;
        this.uploads.add(upload);
        if (upload.wanted <= SMALL_UPLOAD_BYTES) upload.bytes = upload.wanted;
        else this.dispatch();
        if (upload.bytes === upload.wanted) return undefined;
        upload.wait ??= this.startWait(upload);
        return upload.wait.room;
      },
      release: () => {
        upload.wait?.end(noRoom(this.limit));
        if (this.uploads.delete(upload)) this.dispatch();
      },
    };
  }

  /** Counts a job's input, which outlives its upload, until the returned function is called. Throws a 503 if too much is stored. */
  store(bytes: number): () => void {
    if (this.storedBytes > 0 && this.storedBytes + bytes > STORED_FRACTION * this.limit) throw noRoom(this.limit);
    this.storedBytes += bytes;
    return () => {
      this.storedBytes -= bytes;
      this.dispatch();
    };
  }

  requestMemory(threadId: number, memoryRequest: MemoryRequest, answer: (verdict: Verdict) => void): void {
    const worker = this.workers.get(threadId) ?? { bytes: 0, willSettle: false };
    this.workers.set(threadId, worker);
    worker.willSettle = false;
    worker.wait = { ...memoryRequest, answer };
    this.dispatch();
  }

  /** The worker's task is over, or the worker is, and `bytes` is what it still holds. */
  settle(threadId: number, bytes: number): void {
    if (bytes > 0) this.workers.set(threadId, { bytes, willSettle: false });
    else this.workers.delete(threadId);
    this.dispatch();
  }

  /** The request is over. */
  forget(serial: number): void {
    if (this.deferred.delete(serial)) this.dispatch();
  }

  private startWait(upload: Upload): NonNullable<Upload["wait"]> {
    let end: (error?: RequestError) => void = () => {};
    const timer = setTimeout(() => {
      end(noRoom(this.limit));
      this.dispatch();
    }, this.uploadWaitMs);
    const room = new Promise<void>((resolve, reject) => {
      end = (error) => {
        clearTimeout(timer);
        upload.wait = undefined;
        upload.wanted = upload.bytes;
        if (error) reject(error);
        else resolve();
      };
    });
    // A caller that already holds its bytes ignores this promise, so its rejection must be handled here.
    room.catch(() => {});
    return { room, end };
  }

  private dispatch(): void {
    const waiters = [...this.workers.values()].filter((worker): worker is Waiter => worker.wait !== undefined);
    waiters.sort((a, b) => a.wait.serial - b.wait.serial);
    while (waiters.length > 0 && this.fits(waiters[0])) this.answer(waiters.shift() as Waiter, "granted");
    const blocked = waiters.filter(({ wait }) => wait.mayWait);
    for (const waiter of waiters) if (!blocked.includes(waiter)) this.answer(waiter, "restart");
    if (blocked.length > 0) this.unblock(blocked);
    else if (this.deferred.size === 0) this.admitUploads();
  }

  /** `waiters` are oldest first, and the first does not fit. */
  private unblock(waiters: Waiter[]): void {
    this.clearIdleWorkers();
    if ([...this.workers.values()].some((worker) => worker.willSettle)) return;
    // Nothing else is running, so a younger request may go first. The oldest gets its memory when it ends.
    const fitting = waiters.find((waiter) => this.fits(waiter));
    const holder = waiters.slice(1).findLast(({ bytes }) => bytes > 0);
    if (fitting) this.answer(fitting, "granted");
    else if (holder) this.answer(holder, "restart");
    else this.defer(waiters[waiters.length - 1]);
  }

  /** Other requests' uploads are in the way, and they may need this worker to finish. */
  private defer(waiter: Waiter): void {
    const { serial, neededBytes, uploadBytes } = waiter.wait;
    // Stored job inputs count as fixed, since they may be freed only after this request ends.
    let room = this.limit - neededBytes - uploadBytes - this.storedBytes;
    for (const [other, bytes] of this.deferred) if (other < serial) room -= bytes;
    // Each of two deferred requests would wait for the other's upload for ever, so the younger is refused.
    this.deferred.set(serial, uploadBytes);
    this.answer(waiter, room < 0 ? "overloaded" : "restart");
    if (room < 0) return;
    // Likewise an upload that waits half-way for this request to end.
    for (const { bytes, wait } of this.uploads) {
      if (wait && bytes > room) wait.end(noRoom(this.limit));
      else if (wait) room -= bytes;
    }
  }

  private admitUploads(): void {
    let isOlderWaiting = false;
    for (const upload of this.uploads) {
      const more = upload.wanted - upload.bytes;
      if (more === 0) continue;
      const others = [...this.uploads].filter((other) => other !== upload);
      const largest = others.reduce((max, { bytes }) => Math.max(max, bytes), 0);
      const besideLargest = sum(others) + Math.min(0, upload.wanted - largest);
      // The largest may always grow, so uploads that wait half-way cannot all be waiting for each other.
      const isItsTurn = upload.bytes >= largest || (!isOlderWaiting && besideLargest <= UPLOAD_FRACTION * this.limit);
      if (isItsTurn && this.hasRoom(more)) {
        upload.bytes = upload.wanted;
        upload.wait?.end();
      } else {
        if (isItsTurn) this.clearIdleWorkers();
        isOlderWaiting = true;
      }
    }
  }

  private fits({ bytes, wait }: Waiter): boolean {
    return this.hasRoom(wait.bytes - bytes);
  }

  private hasRoom(more: number): boolean {
    if (this.heldBytes + more > this.limit) this.caches.clear();
    return this.heldBytes + more <= this.limit;
  }

  private clearIdleWorkers(): void {
    const idle = [...this.workers.values()].filter(({ wait, willSettle }) => !wait && !willSettle);
    for (const worker of idle) worker.willSettle = true;
    if (idle.length > 0) this.caches.clearWorkers();
  }

  private answer(worker: WorkerLease, verdict: Verdict): void {
    const { wait } = worker as Waiter;
    worker.wait = undefined;
    worker.willSettle = true;
    if (verdict === "granted") {
      worker.bytes = wait.bytes;
      this.deferred.delete(wait.serial);
    }
    wait.answer(verdict);
  }
}

export function neverFits(bytes: number, limit: number): RequestError {
  return new RequestError(
    "limit_exceeded",
    `The request needs at least ${bytes} bytes of memory, and all requests together may hold ${limit} ` +
      "(SHADELINE_MEMORY_BYTES). Send a smaller model, or ask for fewer pixels.",
  );
}

export function noRoom(limit: number): RequestError {
  const cause = `The requests under way leave no room for this one in ${limit} bytes of memory`;
  return new RequestError("overloaded", `${cause} (SHADELINE_MEMORY_BYTES). Try again shortly.`);
}

function sum(holders: { bytes: number }[]): number {
  return holders.reduce((total, { bytes }) => total + bytes, 0);
}
