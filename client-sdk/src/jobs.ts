import { readJson, readPicture } from "./answer.js";
import { sleep, within } from "./deadline.js";
import { fromProblem, invalid } from "./error.js";
import type { Send } from "./transport.js";
import type { CallSettings, Frozen, Input, Job, JobReceipt, Options, Picture } from "./types.js";
import { toUpload } from "./upload.js";

export interface Jobs {
  /** Starts a render that is fetched later. A retry never makes a second job. */
  submit(input: Input, options?: Frozen<Options>, call?: CallSettings): Promise<JobReceipt>;
  /** The job's state now. */
  get(id: string, call?: CallSettings): Promise<Job>;
  /**
   * Waits for the picture, or throws the job's error. The call's `timeoutMs` is for the whole wait, and the client's
   * for each request in it. Giving up leaves the job running.
   */
  wait(id: string, call?: CallSettings): Promise<Picture>;
  /** Stops the job if it is unfinished, and removes what is stored of it. */
  cancel(id: string, call?: CallSettings): Promise<void>;
}

const FIRST_POLL_MS = 100;
const LONGEST_POLL_MS = 2000;

export function createJobs(send: Send): Jobs {
  const get: Jobs["get"] = async (id, call) =>
    readJson<Job>(await send({ method: "GET", path: pathOf(id) }, call), "state");

  async function poll(id: string, signal: AbortSignal): Promise<Picture> {
    for (let pause = FIRST_POLL_MS; ; pause = Math.min(1.5 * pause, LONGEST_POLL_MS)) {
      const job = await get(id, { signal });
      if (job.state === "failed") throw fromProblem(job.error);
      if (job.state === "done")
        return readPicture(await send({ method: "GET", path: `${pathOf(id)}/image` }, { signal }));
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
    wait: (id, call = {}) => within(call, ({ signal }) => poll(id, signal)),
    async cancel(id, call) {
      await send({ method: "DELETE", path: pathOf(id) }, call);
    },
  };
}

function pathOf(id: string): string {
  if (typeof id === "string" && /^[\w-]+$/.test(id)) return `/jobs/${id}`;
  throw invalid("id", "Expected the id that jobs.submit gave.");
}

/** `crypto.randomUUID` is absent on pages served over plain HTTP. */
function randomKey(): string {
  return crypto.getRandomValues(new Uint32Array(4)).join("-");
}
