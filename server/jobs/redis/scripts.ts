/** Each change to a job is one Lua script, so that its record, its data and the ledger always agree. */
import type { Redis } from "ioredis";
import { FORMAT_VERSION, KEYS } from "./layout.js";

const PRELUDE = `
local call, id = redis.call, ARGV[1]
local record, input, image, expiries, weights, unfinished = unpack(KEYS)
local time = call('TIME')
local now = time[1] * 1000 + math.floor(time[2] / 1000)

local function total() return tonumber(call('HGET', weights, 'total') or 0) end
local function sizeOf(job) return tonumber(call('HGET', weights, job) or 0) end
local function isUnfinished()
  local state = call('HGET', record, 'state')
  return state == 'queued' or state == 'running'
end
local function setSize(job, bytes)
  call('HSET', weights, 'total', total() - sizeOf(job) + bytes, job, bytes)
end
local function removeFromLedger(job)
  call('ZREM', expiries, job)
  setSize(job, 0)
  call('HDEL', weights, job)
  if total() == 0 then call('DEL', weights) end
  return call('SREM', unfinished, job)
end
local function expire(ms)
  local key = call('HGET', record, 'key')
  if key then call('PEXPIRE', key, ms) end
  call('PEXPIRE', record, ms)
  call('ZADD', expiries, now + ms, id)
  for _, ledgerKey in ipairs({ expiries, weights, unfinished }) do
    if call('PTTL', ledgerKey) < tonumber(ms) then call('PEXPIRE', ledgerKey, ms) end
  end
end
`;

const SCRIPTS = {
  /** Removes expired jobs from the ledger. Gives the usage, and those of them that never finished. */
  sweep: `
    local stale = {}
    for _, job in ipairs(call('ZRANGEBYSCORE', expiries, 0, now, 'LIMIT', 0, 1000)) do
      if removeFromLedger(job) == 1 then table.insert(stale, job) end
    end
    return { call('SCARD', unfinished), total(), stale }`,

  /** Makes the record, for the length of a lease, unless the idempotency key has one. */
  create: `
    local bytes, maxBytes, maxJobs, leaseMs, query, size, key, fingerprint = unpack(ARGV, 2)
    local earlier = key ~= '' and call('HMGET', key, 'id', 'fingerprint') or {}
    if earlier[1] then return { earlier[2] == fingerprint and 'repeated' or 'reused', earlier[1] } end
    if call('SCARD', unfinished) >= tonumber(maxJobs) then return { 'many' } end
    if total() + bytes > tonumber(maxBytes) then return { 'full' } end
    call('HSET', record, 'version', ${FORMAT_VERSION}, 'state', 'queued', 'query', query, 'size', size)
    if key ~= '' then
      call('HSET', key, 'id', id, 'fingerprint', fingerprint)
      call('HSET', record, 'key', key)
    end
    call('SADD', unfinished, id)
    setSize(id, bytes)
    expire(leaseMs)
    return { 'created', id }`,

  /** Extends the expiry from the lease to `waitMs`, unless that is done already or a worker has started the job. */
  confirm: `
    local waitMs, keepMs = unpack(ARGV, 2)
    if call('HGET', record, 'state') ~= 'queued' or call('HSETNX', record, 'starts', 0) == 0 then return end
    call('PEXPIRE', input, waitMs)
    expire(waitMs + keepMs)`,

  read: `return { call('EXISTS', input), call('HMGET', record, 'version', 'state', 'ending', 'progress') }`,

  /** The input must outlast this start, and the wait for the next if this one dies. */
  start: `
    local inputMs, keepMs = unpack(ARGV, 2)
    if not isUnfinished() then return end
    call('PEXPIRE', input, inputMs)
    expire(inputMs + keepMs)
    call('HSET', record, 'state', 'running', 'progress', 0)
    return { call('HINCRBY', record, 'starts', 1), unpack(call('HMGET', record, 'query', 'size')) }`,

  /** Only for the latest start. A full Redis may refuse the write, which must not hide the answer. */
  progress: `
    local starts, progress = unpack(ARGV, 2)
    if call('HGET', record, 'starts') ~= starts then return 0 end
    if isUnfinished() then redis.pcall('HSET', record, 'progress', progress) end
    return 1`,

  /** It deletes first, because Redis lets a script that has written go on even when memory is full. */
  finish: `
    local state, ending, bytes, maxBytes, keepMs, draft = unpack(ARGV, 2)
    if not isUnfinished() then return 'gone' end
    if state == 'done' and total() - sizeOf(id) + bytes > tonumber(maxBytes) then return 'full' end
    call('HDEL', record, 'query', 'progress')
    if state == 'done' then
      call('RENAME', draft, image)
      call('PEXPIRE', image, keepMs)
    end
    call('UNLINK', input)
    call('HSET', record, 'state', state, 'ending', ending)
    call('SREM', unfinished, id)
    setSize(id, bytes)
    expire(keepMs)
    return 'finished'`,

  remove: `
    call('UNLINK', record, input, image, call('HGET', record, 'key') or record)
    removeFromLedger(id)`,
};

const APPEND = "redis.call('RPUSH', KEYS[1], ARGV[1]) redis.call('PEXPIRE', KEYS[1], ARGV[2])";

export async function runScript<Reply>(
  redis: Redis,
  name: keyof typeof SCRIPTS,
  id = "",
  ...args: (string | number)[]
): Promise<Reply> {
  const keys = [KEYS.record(id), KEYS.input(id), KEYS.image(id), KEYS.expiries, KEYS.weights, KEYS.unfinished];
  return (await redis.eval(PRELUDE + SCRIPTS[name], keys.length, ...keys, id, ...args)) as Reply;
}

/** Adds to a list, which is never without an expiry. */
export async function append(redis: Redis, key: string, chunk: Buffer, expiryMs: number): Promise<void> {
  await redis.eval(APPEND, 1, key, chunk, expiryMs);
}
