import { Counter } from "prom-client";
import { RequestError } from "../scene/errors.js";
import type { Service } from "../service/service.js";
import type { JobRequest, JobResult } from "./store.js";

/** Draws this process's jobs, and reports how they end. */
export class JobRunner {
  private readonly outcomes: Counter<"outcome">;

  constructor(
    private readonly service: Service,
    readonly concurrency: number,
  ) {
    this.outcomes = new Counter({
      name: "shadeline_jobs_total",
      help: "Jobs that ended in this process, by outcome: ok, cancelled, or the error's code.",
      labelNames: ["outcome"],
      registers: [service.registry],
    });
  }

  /** Gives nothing if the job was stopped, or is worth starting again. The request's body is used up. */
  async run(
    request: JobRequest,
    signal: AbortSignal,
    onProgress: (fraction: number) => void,
  ): Promise<JobResult | undefined> {
    const { renderer, settings, log } = this.service;
    const deadline = { ms: settings.jobs.deadlineMs, setting: "SHADELINE_JOB_DEADLINE_MS" };
    try {
      return { picture: await renderer.render(request, { signal, deadline, onProgress }) };
    } catch (error) {
      if (signal.aborted) return undefined;
      if (error instanceof RequestError) return error.code === "overloaded" ? undefined : { error: error.toProblem() };
      log.error({ err: error }, "A job met a fault");
      const fault = new RequestError(
        "internal_error",
        "The fault is the server's, and its worker's log has the cause.",
      );
      return { error: fault.toProblem() };
    }
  }

  report(id: string, result: JobResult | "cancelled"): void {
    const outcome = result === "cancelled" ? result : "error" in result ? result.error.code : "ok";
    this.outcomes.inc({ outcome });
    // Log only a prefix: anyone with the whole id can fetch the picture.
    this.service.log.info({ job: id.slice(0, 8), outcome }, "job");
  }
}
