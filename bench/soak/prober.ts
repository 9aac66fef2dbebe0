/** Times `/healthz` from a process of its own, so that the load's sender adds no delay. Any message ends it. */
import { setTimeout as sleep } from "node:timers/promises";
import { send } from "../server.js";

const PAUSE_MS = 50;
const times: number[] = [];
let isWanted = true;
process.once("message", () => (isWanted = false));

while (isWanted) {
  const reply = await send(`${process.argv[2]}/healthz`).catch(() => undefined);
  times.push(reply?.status === 200 ? reply.ms : Number.MAX_VALUE);
  await sleep(PAUSE_MS);
}
process.send?.(times, () => process.exit());
