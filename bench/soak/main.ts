/** Sends a server twice what it can take, and kills its workers, while checking every answer. */
import { fork } from "node:child_process";
import { once } from "node:events";
import { mkdtemp, rm } from "node:fs/promises";
import { availableParallelism, tmpdir } from "node:os";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { parseArgs } from "node:util";
import { failed, median, type Row } from "../measure.js";
import { residentBytes } from "../memory.js";
import { count, MIB, mebibytes, milliseconds, publish, report, times } from "../report.js";
import { type Server, send, withServer } from "../server.js";
import { type Kind, MAX_UPLOAD_BYTES, traffic } from "./traffic.js";

const CAPACITY_SECONDS = 15;
const KILL_EVERY_MS = 15_000;
/** A request with no answer by then has hung. */
const PATIENCE_MS = 120_000;
const MAX_HEALTH_MS = 50;
const MAX_GROWTH = 1.15;

const SETTINGS = {
  NODE_OPTIONS: `--import=${new URL("kill-workers.mjs", import.meta.url)}`,
  SHADELINE_MAX_UPLOAD_BYTES: String(MAX_UPLOAD_BYTES),
  SHADELINE_DEADLINE_MS: "30000",
  SHADELINE_STALL_MS: "2000",
  // Jobs come faster than they are drawn, and at the default their backlog would grow for hours.
  SHADELINE_MAX_JOBS: "20",
  // Too small for all the thumbnails, so that entries keep being evicted.
  SHADELINE_CACHE_BYTES: String(2 * MIB),
};

class Load {
  readonly outcomes = new Map<string, number>();
  sent = 0;
  wrong = 0;
  private readonly schedule: Kind[];

  constructor(
    private readonly address: string,
    kinds: Kind[],
  ) {
    this.schedule = kinds.flatMap((kind) => Array<Kind>(kind.share).fill(kind));
  }

  async sendOne(): Promise<void> {
    const index = this.sent++;
    // 37 is coprime to the length, so this takes every entry, in a mixed order.
    const { name, run } = this.schedule[(index * 37) % this.schedule.length];
    const done = new AbortController();
    const hung = sleep(PATIENCE_MS, null, done).then(() => Promise.reject(new Error("no answer")));
    try {
      const outcome = await Promise.race([run(this.address, index), hung]);
      this.outcomes.set(outcome, (this.outcomes.get(outcome) ?? 0) + 1);
    } catch (error) {
      if (this.wrong++ < 20) console.error(`Wrong answer to "${name}": ${error}`);
    } finally {
      done.abort();
    }
  }
}

/** Requests a second, from just enough callers to keep every worker busy. */
async function capacityOf(load: Load): Promise<number> {
  const end = performance.now() + 1000 * CAPACITY_SECONDS;
  const caller = async (): Promise<void> => {
    while (performance.now() < end) await load.sendOne();
  };
  await Promise.all(Array.from({ length: 8 * availableParallelism() }, caller));
  return load.sent / CAPACITY_SECONDS;
}

/** Sends at a fixed rate, whatever the server does. */
async function sendAtRate(load: Load, perSecond: number, seconds: number): Promise<void> {
  const start = performance.now();
  const pending = new Set<Promise<unknown>>();
  while (load.sent < perSecond * seconds) {
    const wait = start + (1000 * load.sent) / perSecond - performance.now();
    if (wait > 0) await sleep(wait);
    const one: Promise<unknown> = load.sendOne().then(() => pending.delete(one));
    pending.add(one);
  }
  await Promise.all(pending);
}

async function soak({ address, pid }: Server, kinds: Kind[], minutes: number): Promise<Map<string, Row>> {
  const [trial, load] = [new Load(address, kinds), new Load(address, kinds)];
  const capacity = await capacityOf(trial);
  console.error(`It takes ${capacity.toFixed(0)} requests a second. Sending twice that for ${minutes} minutes.`);

  const prober = fork(new URL("prober.ts", import.meta.url), [address]);
  const resident: number[] = [];
  let kills = 0;
  const timers = [
    setInterval(async () => resident.push(await residentBytes(pid, "VmRSS").catch(() => Number.NaN)), 1000),
    setInterval(() => (kills += Number(process.kill(pid, "SIGURG"))), KILL_EVERY_MS),
  ];
  await sendAtRate(load, 2 * capacity, 60 * minutes);
  timers.forEach(clearInterval);
  prober.send("stop");
  const [probes] = (await once(prober, "message")) as [number[]];
  const metrics = String((await send(`${address}/metrics`)).bytes);
  const metric = (name: string): number => Number(new RegExp(`^shadeline_${name} (\\d+)`, "m").exec(metrics)?.[1]);

  const wrong = trial.wrong + load.wrong;
  const health = probes.toSorted((a, b) => a - b)[Math.floor(0.99 * probes.length)];
  const quarters = [0, 1, 2, 3].map((k) =>
    median(resident.slice((k * resident.length) / 4, ((k + 1) * resident.length) / 4)),
  );
  const growth = quarters[3] / quarters[1];
  const held = metric("in_flight_requests") + metric("in_flight_bytes");
  const outcomes = [...load.outcomes].sort(([, a], [, b]) => b - a).map(([name, n]) => `${count(n)} ${name}`);
  const row = (Figure: string, Target = "", isMet = true): Row => ({
    cells: { Figure, Target },
    misses: failed({ missed: isMet }),
  });
  return new Map(
    Object.entries({
      load: row(`${count(load.sent)} requests in ${minutes} minutes, ${(2 * capacity).toFixed(0)} a second`),
      outcomes: row(outcomes.join(", ")),
      "workers killed, and started": row(`${kills} and ${metric("worker_restarts_total")}`),
      "wrong or missing answers": row(count(wrong), "0", wrong === 0),
      "`/healthz`, 99th percentile": row(milliseconds(health), `< ${MAX_HEALTH_MS} ms`, health < MAX_HEALTH_MS),
      "memory in each quarter": row(quarters.map(mebibytes).join(", ")),
      "last quarter over second": row(times(growth), `≤ ${MAX_GROWTH}×`, growth <= MAX_GROWTH),
      "places and bytes held at the end": row(count(held), "0", held === 0),
    }),
  );
}

const { values } = parseArgs({ options: { minutes: { type: "string", default: "10" }, write: { type: "boolean" } } });
const minutes = Number(values.minutes);
if (!(minutes > 0 && minutes <= 1440)) throw new Error("--minutes must be above 0, and at most 1440.");

const folder = await mkdtemp(join(tmpdir(), "shadeline-soak-"));
try {
  const kinds = await traffic(folder);
  const settings = { ...SETTINGS, SHADELINE_FILES_ROOT: folder };
  const rows = await withServer(availableParallelism(), (server) => soak(server, kinds, minutes), settings);
  const figures = report([...rows].map(([name, row]) => ({ ...row, name, suite: "soak", peer: "none" })));
  console.log(figures.get("soak"));
  if (values.write) await publish(figures);
  if ([...rows.values()].some(({ misses }) => misses.length > 0)) process.exitCode = 1;
} finally {
  await rm(folder, { recursive: true });
}
