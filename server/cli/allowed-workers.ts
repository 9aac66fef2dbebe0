import container from "../settings/container.cjs";
import type { Env } from "../settings/env.js";

/** `jobs` is the flag's value. */
export function allowedWorkers(env: Env, jobs: number | undefined): number {
  return jobs ?? env.integer("SHADELINE_WORKERS", container.defaultWorkers(), 1);
}
