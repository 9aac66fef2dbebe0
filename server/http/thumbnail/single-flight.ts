import type { Admission, Ticket } from "../../service/admission.js";

interface Flight<Result> {
  result: Promise<Result>;
  stopper: AbortController;
  callers: number;
}

/** Work that callers share. It has a ticket of its own, and is stopped only when all of them have gone. */
export class SingleFlight<Result> {
  private readonly flights = new Map<string, Flight<Result>>();

  constructor(private readonly admission: Admission) {}

  get size(): number {
    return this.flights.size;
  }

  has(key: string): boolean {
    return this.flights.has(key);
  }

  /** `work` is called only if none is under way for `key`. */
  async join(
    key: string,
    gone: AbortSignal,
    work: (signal: AbortSignal, ticket: Ticket) => Promise<Result>,
  ): Promise<Result> {
    gone.throwIfAborted();
    const flight = this.flights.get(key) ?? this.start(key, work);
    const leave = (): void => {
      if (--flight.callers > 0) return;
      this.forget(key, flight);
      flight.stopper.abort(gone.reason);
    };
    flight.callers++;
    gone.addEventListener("abort", leave);
    try {
      return await flight.result;
    } finally {
      gone.removeEventListener("abort", leave);
    }
  }

  private start(key: string, work: (signal: AbortSignal, ticket: Ticket) => Promise<Result>): Flight<Result> {
    const stopper = new AbortController();
    const ticket = this.admission.issueTicket();
    const result = work(stopper.signal, ticket).finally(() => {
      ticket.release();
      this.forget(key, flight);
    });
    const flight = { result, stopper, callers: 0 };
    this.flights.set(key, flight);
    return flight;
  }

  private forget(key: string, flight: Flight<Result>): void {
    if (this.flights.get(key) === flight) this.flights.delete(key);
  }
}
