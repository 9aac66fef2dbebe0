import { RenderPool } from "../../pool/pool.js";
import type { OnProgress } from "../../render/bands.js";
import type { Picture } from "../../render/picture.js";
import type { RenderRequest } from "../../request/index.js";
import { Env, MAX_INT32 } from "../../settings/env.js";
import { readMemoryBytes } from "../../settings/index.js";
import type { LoadOptions } from "../../sources/local/load.js";
import { allowedWorkers } from "../allowed-workers.js";

/** Nobody waits on a connection, so this is only for a worker that hangs. */
const DEADLINE_MS = 10 * 60_000;

/** A pool that starts with the first picture, so a run that finds everything up to date starts no thread. */
export class Workers {
  readonly count: number;
  private readonly deadlineMs: number;
  private readonly memoryBytes?: number;
  private pool?: Promise<RenderPool>;

  constructor(
    private readonly loadOptions: LoadOptions,
    {
      jobs,
      pictures,
      defaultDeadlineMs = DEADLINE_MS,
    }: { jobs?: number; pictures: number; defaultDeadlineMs?: number },
  ) {
    const env = new Env(process.env);
    this.count = Math.min(pictures, allowedWorkers(env, jobs));
    this.deadlineMs = env.integer("SHADELINE_DEADLINE_MS", defaultDeadlineMs, 1, MAX_INT32);
    this.memoryBytes = readMemoryBytes(env);
  }

  async render(request: RenderRequest, onProgress?: OnProgress): Promise<Picture> {
    const { limits, defaults } = this.loadOptions;
    const { count: workers, deadlineMs, memoryBytes } = this;
    this.pool ??= RenderPool.start({ workers, deadlineMs, memoryBytes, limits, defaults });
    return (await this.pool).render(request, {
      onProgress,
      deadline: { ms: deadlineMs, setting: "SHADELINE_DEADLINE_MS" },
    });
  }

  async close(): Promise<void> {
    await (await this.pool?.catch(() => undefined))?.close();
  }
}
