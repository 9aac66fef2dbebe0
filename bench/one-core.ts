import { spawnSync } from "node:child_process";

/** Runs `work`, and the programs that it starts, on one core: a shared machine's cores differ in speed by the minute. */
export async function onOneCore<T>(work: () => Promise<T>): Promise<T> {
  const taskset = (...cores: string[]): string =>
    String(spawnSync("taskset", ["-pc", ...cores, String(process.pid)]).stdout ?? "");
  const [, allowed, first] = /: ((\d+)[\d,-]*)/.exec(taskset()) ?? [];
  if (!allowed) return work();
  taskset(first);
  try {
    return await work();
  } finally {
    taskset(allowed);
  }
}
