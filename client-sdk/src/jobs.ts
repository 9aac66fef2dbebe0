import { readJson, readPicture } from "./answer.js";
import { type Deadline, LONGEST_TIMER_MS, sleep, within } from "./deadline.js";
import { fromProblem, invalid, type ShadelineError } from "./error.js";
import type { Send } from "./transport.js";
import type { CallSettings, Frozen, Input, Job, JobReceipt, Options, Picture, WaitSettings } from "./types.js";
import { toUpload } from "./upload.js";

export interface Jobs {
  /** Starts a render that is fetched later. A retry never makes a second job. */
  submit(input: Input, options?: Frozen<Options>, call?: CallSettings): Promise<JobReceipt>;
  /** The job's state now. */
  get(id: string, call?: CallSettings): Promise<Job>;
  /**
   * Waits for the picture, or throws the job's error. The call's `timeoutMs` is for the whole wait, and the client's
   * for each request in it. It waits out the rate limit. Giving up leaves the job running.
   */
  wait(id: string, call?: WaitSettings): Promise<Picture>;
  /** Stops the job if it is unfinished, and removes what is stored of it. */
  cancel(id: string, call?: CallSettings): Promise<void>;
}

const FIRST_POLL_MS = 100;
const LONGEST_POLL_MS = 2000;

export function createJobs(send: Send): Jobs {
  const get: Jobs["get"] = async (id, call) =>
    readJson<Job>(await send({ method: "GET", path: pathOf(id) }, call), "state");

  async function poll(id: string, deadline: Deadline, { onProgress }: WaitSettings): Promise<Picture> {
    const { signal } = deadline;
    for (let pause = FIRST_POLL_MS; ; pause = Math.min(1.5 * pause, LONGEST_POLL_MS)) {
      const job = await underRateLimit(() => get(id, { signal }), deadline);
      if (job.state === "failed") throw fromProblem(job.error);
      // A server of an earlier release gives no progress.
      if (job.state === "running") onProgress?.(job.progress ?? 0);
      if (job.state === "done") {
        onProgress?.(1);
        const download = () => send({ method: "GET", path: `${pathOf(id)}/image` }, { signal });
        return readPicture(await underRateLimit(download, deadline));
      }
      await sleep(pause, signal);
    }
  }

  return {
    get,
    async submit(input, options, call) {
      const headers = { "idempotency-key": randomKey() };
      const answer = await send({ method: "POST", path: "/jobs", headers, ...(await toUpload(input, options)) }, call);
      return readJson<JobReceipt>(answer, "id");
    },
    wait: (id, call = {}) => within(call, (deadline) => poll(id, deadline, call)),
    async cancel(id, call) {
      await send({ method: "DELETE", path: pathOf(id) }, call);
    },
  };
}

/** Sends a request again after each 429, unless the pause that it asks for would outlast the deadline. */
async function underRateLimit<T>(request: () => Promise<T>, deadline: Deadline): Promise<T> {
  for (;;) {
    try {
      return await request();
    } catch (error) {
      const { status, retryAfterMs = LONGEST_POLL_MS } = error as ShadelineError;
      // The random part keeps waits that were refused together from coming back together.
      const pause = retryAfterMs + (1 + Math.random()) * FIRST_POLL_MS;
      if (status !== 429 || pause >= Math.min(deadline.msLeft(), LONGEST_TIMER_MS)) throw error;
      await sleep(pause, deadline.signal);
    }
  }
}

function pathOf(id: string): string {
  if (typeof id === "string" && /^[\w-]+$/.test(id)) return `/jobs/${id}`;
  throw invalid("id", "Expected the id that jobs.submit gave.");
}

/** `crypto.randomUUID` is absent on pages served over plain HTTP. */
function randomKey(): string {
  return crypto.getRandomValues(new Uint32Array(4)).join("-");
}
