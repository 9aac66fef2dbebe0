/** All of a Redis database as JSON, which unlike DUMP does not depend on the version of Redis. */

const EXPIRIES = "shadeline:ledger:expiries";

const READ = {
  string: async (redis, key) => [["SET", await redis.get(key)]],
  hash: async (redis, key) => [["HSET", ...Object.entries(await redis.hgetall(key)).flat()]],
  set: async (redis, key) => [["SADD", ...(await redis.smembers(key))]],
  list: async (redis, key) => [
    ["RPUSH", ...(await redis.lrangeBuffer(key, 0, -1)).map((item) => item.toString("latin1"))],
  ],
  zset: async (redis, key) => [["ZADD", ...(await redis.zrange(key, 0, "-1", "WITHSCORES")).reverse()]],
  stream: async (redis, key) => (await redis.xrange(key, "-", "+")).map(([id, fields]) => ["XADD", id, ...fields]),
};

export async function takeSnapshot(redis) {
  const commands = [];
  for (const key of (await redis.keys("*")).sort()) {
    const [type, ttl] = [await redis.type(key), await redis.pttl(key)];
    for (const [name, ...args] of await READ[type](redis, key)) commands.push([name, key, ...args]);
    if (ttl > 0) commands.push(["PEXPIRE", key, ttl]);
  }
  return { takenAt: Date.now(), commands };
}

/** As if the snapshot had just been taken. */
export async function restoreSnapshot(redis, { takenAt, commands }) {
  for (const [name, key, ...args] of commands) {
    await redis.call(name, key, ...(name === "RPUSH" ? args.map((item) => Buffer.from(item, "latin1")) : args));
  }
  for (const id of await redis.zrange(EXPIRIES, 0, "-1")) await redis.zincrby(EXPIRIES, Date.now() - takenAt, id);
}
