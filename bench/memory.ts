import { readFile } from "node:fs/promises";

/** A process's resident size: now (`VmRSS`), or at its peak (`VmHWM`). `maxRSS` would start from the parent's size. */
export async function residentBytes(pid: number, field: "VmRSS" | "VmHWM"): Promise<number> {
  const status = await readFile(`/proc/${pid}/status`, "utf8");
  return Number(new RegExp(`${field}:\\s*(\\d+) kB`).exec(status)?.[1]) * 1024;
}
