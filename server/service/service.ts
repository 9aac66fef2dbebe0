/** What every front door needs: warm workers, admission, metrics and a log. */
import { type Logger, pino } from "pino";
import type { Registry } from "prom-client";
import { RenderPool } from "../pool/pool.js";
import type { Renderer } from "../pool/renderer.js";
import type { Settings } from "../settings/index.js";
import { LoadingRenderer } from "../sources/loading-renderer.js";
import { Sources } from "../sources/sources.js";
import { Admission } from "./admission.js";
import { createRegistry } from "./metrics.js";

export interface Service {
  settings: Settings;
  log: Logger;
  pool: RenderPool;
  sources: Sources;
  /** What requests go to: the pool, after any `url` is loaded. */
  renderer: Renderer;
  admission: Admission;
  registry: Registry;
  close(): Promise<void>;
}

export async function startService(settings: Settings, log = pino({ level: settings.logLevel })): Promise<Service> {
  for (const warning of settings.warnings) log.warn(warning);
  const pool = await RenderPool.start(settings);
  pool.events.on("death", (error) => log.error({ err: error }, "A worker died"));
  const sources = new Sources(settings, pool);
  const admission = new Admission(settings, pool.budget);
  const registry = createRegistry(pool, admission);
  return {
    settings,
    log,
    pool,
    sources,
    renderer: new LoadingRenderer(pool, sources),
    admission,
    registry,
    close: async () => void (await Promise.all([pool.close(), sources.close()])),
  };
}
