import type { Redis } from "ioredis";
import type { Logger } from "pino";
import { RequestError } from "../../scene/errors.js";
import { ADMITTED_FRACTION } from "../rules.js";
import { isRefusal, redisFull } from "./errors.js";

/** Checks Redis's memory and eviction policy, as far as our user is allowed to see them. */
export class MemoryChecks {
  private hasInfo = true;
  private policy = "noeviction";

  constructor(
    private readonly redis: Redis,
    private readonly log: Logger,
  ) {}

  /** For each new connection, which may lead to another server. */
  async checkPolicy(): Promise<void> {
    this.hasInfo = true;
    if (await this.readInfo()) return;
    const reply = await this.redis.config("GET", "maxmemory-policy").catch(ignoreRefusal);
    this.notePolicy((reply as string[] | undefined)?.[1]);
  }

  /** A Redis that is quite full cannot even hand out the jobs that would empty it. */
  async checkRoom(bytes: number): Promise<void> {
    const info = (await this.readInfo()) ?? "";
    const room = Math.floor(ADMITTED_FRACTION * Number(field(info, "maxmemory") ?? 0));
    if (room === 0 || Number(field(info, "used_memory") ?? 0) + bytes <= room) return;
    if (bytes <= room) throw redisFull();
    const cause = `The upload is over the ${room} bytes that Redis can hold of jobs (three quarters of maxmemory).`;
    throw new RequestError("limit_exceeded", `${cause} Send a smaller file, or use /render.`);
  }

  private async readInfo(): Promise<string | undefined> {
    const info = this.hasInfo ? await this.redis.info("memory").catch(ignoreRefusal) : undefined;
    this.hasInfo = info !== undefined;
    this.notePolicy(info && field(info, "maxmemory_policy"));
    return info;
  }

  private notePolicy(policy?: string): void {
    if (!policy || policy === this.policy) return;
    this.policy = policy;
    if (policy === "noeviction") return;
    this.log.warn(`Redis's maxmemory-policy is ${policy}, so it may evict jobs when it is full. Set it to noeviction.`);
  }
}

function field(info: string, name: string): string | undefined {
  return new RegExp(`^${name}:(\\S+)`, "m").exec(info)?.[1];
}

function ignoreRefusal(error: unknown): undefined {
  if (!isRefusal(error)) throw error;
}
