import type { Admission, Ticket } from "../../service/admission.js";

interface Call<Result> {
  result: Promise<Result>;
  controller: AbortController;
  callers: number;
}

/** Concurrent calls with one key share one run, which has its own ticket and is aborted when all have disconnected. */
export class SingleFlight<Result> {
  private readonly calls = new Map<string, Call<Result>>();

  constructor(private readonly admission: Admission) {}

  get size(): number {
    return this.calls.size;
  }

  has(key: string): boolean {
    return this.calls.has(key);
  }

  /** `work` is called only if none is under way for `key`. */
  async join(
    key: string,
    disconnected: AbortSignal,
    work: (signal: AbortSignal, ticket: Ticket) => Promise<Result>,
  ): Promise<Result> {
    disconnected.throwIfAborted();
    const call = this.calls.get(key) ?? this.start(key, work);
    const leave = (): void => {
      if (--call.callers > 0) return;
      this.forget(key, call);
      call.controller.abort(disconnected.reason);
    };
    call.callers++;
    disconnected.addEventListener("abort", leave);
    try {
      return await call.result;
    } finally {
      disconnected.removeEventListener("abort", leave);
    }
  }

  private start(key: string, work: (signal: AbortSignal, ticket: Ticket) => Promise<Result>): Call<Result> {
    const controller = new AbortController();
    const ticket = this.admission.issueTicket();
    const result = work(controller.signal, ticket).finally(() => {
      ticket.release();
      this.forget(key, call);
    });
    const call = { result, controller, callers: 0 };
    this.calls.set(key, call);
    return call;
  }

  private forget(key: string, call: Call<Result>): void {
    if (this.calls.get(key) === call) this.calls.delete(key);
  }
}
