import { once } from "node:events";
import { setTimeout as sleep } from "node:timers/promises";
import type { Redis } from "ioredis";
import type { Logger } from "pino";
import type { RedisSettings } from "../../settings/redis.js";
import { CONNECT_MS, createStoreClient, RECONNECT_MS } from "./client.js";
import { isFailedSelect, isRefusal, type LogError, throttledErrorLog } from "./errors.js";
import { KEYS } from "./layout.js";
import { MemoryChecks } from "./memory.js";
import { Replicas } from "./replicas.js";

/** Under a second, which is the shortest idle `timeout` that Redis can be given. */
const HEARTBEAT_MS = 800;

/** The connection that the records and the queue share. It finds out by itself when it has gone bad. */
export class Connection {
  readonly memory: MemoryChecks;
  readonly logError: LogError;
  private replicas: Replicas;
  private isUp = false;
  /** Ends with the checks of a new connection, or with a short wait for one that was just lost. */
  private settling: Promise<unknown> = Promise.resolve();
  private databaseError?: Error;

  private constructor(
    readonly redis: Redis,
    private readonly log: Logger,
  ) {
    this.memory = new MemoryChecks(redis, log);
    this.replicas = new Replicas(redis);
    this.logError = throttledErrorLog(log);
    // Apart from the others, so that an outage just before does not keep this cause out of the log.
    const logDatabaseError = throttledErrorLog(log);
    redis.on("error", (error) => {
      if (!isFailedSelect(error) || !isRefusal(error)) return this.logError(error);
      const cause = `REDIS_URL names database ${redis.options.db}, which Redis refuses (${error.message}).`;
      this.databaseError = new Error(cause);
      logDatabaseError(this.databaseError);
    });
    redis.on("ready", () => {
      if (this.isOpen()) this.settling = this.checkServer();
    });
    redis.on("close", () => {
      if (this.isUp) this.settling = this.nextAttempt(2 * RECONNECT_MS);
      this.isUp = false;
    });
  }

  /** Succeeds even if Redis is down, but not if it refuses the database. */
  static async open(url: string, settings: RedisSettings, log: Logger): Promise<Connection> {
    const connection = new Connection(createStoreClient(url, settings), log);
    await connection.nextAttempt(CONNECT_MS);
    if (connection.databaseError) {
      connection.close();
      throw connection.databaseError;
    }
    await connection.settling;
    void connection.keepAlive();
    return connection;
  }

  /** Waits a moment if the connection is just being replaced. */
  async isUsable(): Promise<boolean> {
    if (!this.isUp) await this.settling;
    // The first wait may have ended as the checks began.
    if (!this.isUp) await this.settling;
    return this.isUp;
  }

  /** Throws unless the answers so far came from the primary, and the writes so far would outlive a failover. */
  async confirm(): Promise<void> {
    const { stream } = this.redis;
    await this.checkPrimary();
    if (!(await this.replicas.haveWrites())) throw new Error("A replica has stopped confirming writes.");
    if (this.redis.stream !== stream) throw new Error("The connection was lost before a write was confirmed.");
  }

  /** A write that changes nothing. A replica answers READONLY, which makes the client reconnect. */
  async checkPrimary(): Promise<void> {
    await this.redis.unlink(KEYS.probe);
  }

  close(): void {
    this.isUp = false;
    this.redis.disconnect();
  }

  private isOpen(): boolean {
    return this.redis.status === "ready" && this.redis.stream.writable;
  }

  private nextAttempt(ms: number): Promise<unknown> {
    return once(this.redis, "ready", { signal: AbortSignal.timeout(ms) }).catch(() => {});
  }

  private async checkServer(): Promise<void> {
    // A primary that cannot write for another reason, such as a full disk, can still give out pictures.
    await this.checkPrimary().catch(this.logError);
    await this.memory.checkPolicy().catch(this.logError);
    this.replicas = new Replicas(this.redis);
    await this.replicas.count().catch(this.logError);
    this.isUp = this.isOpen();
    if (this.isUp) this.log.info("Connected to Redis");
  }

  /** Keeps Redis and any NAT from dropping an idle connection, and detects an outage or a failover before a request does. */
  private async keepAlive(): Promise<void> {
    while (this.redis.status !== "end") {
      await sleep(HEARTBEAT_MS, undefined, { ref: false });
      if (this.isUp) await Promise.all([this.replicas.refresh(), this.checkPrimary()]).catch(this.logError);
    }
  }
}
