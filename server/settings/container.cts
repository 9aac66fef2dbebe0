/**
 * The CPU and memory that this process may use, by its Linux control groups. Node 20 ignores a CPU quota (libuv reads
 * one from 1.49 on), and any limit on a parent group. CommonJS, since the command asks before it loads an ES module.
 */
import fs = require("node:fs");
import os = require("node:os");
import path = require("node:path");

const BYTES_PER_WORKER = 192 * 1024 * 1024;

function read(...parts: string[]): string {
  try {
    return fs.readFileSync(path.join(...parts), "utf8");
  } catch {
    return "";
  }
}

/**
 * The folders of this process's group and of its ancestors, any of which may set a limit. In a container the mount
 * often starts at the group itself, so that only the last of them exists.
 */
function groupFolders(root: string, controller: string): string[] {
  return read(root, "proc/self/cgroup")
    .split("\n")
    .flatMap((line) => {
      // "4:cpu,cpuacct:/a/b" in version 1, which has a mount for each line, and "0::/a/b" in version 2.
      const [, controllers, group] = /^\d+:([^:]*):(\/.*)$/.exec(line) ?? [];
      if (group === undefined || (controllers && !controllers.split(",").includes(controller))) return [];
      const mount = path.join(root, "sys/fs/cgroup", controllers && controller);
      const names = group.split("/").filter(Boolean);
      return Array.from({ length: names.length + 1 }, (_, depth) => path.join(mount, ...names.slice(0, depth)));
    });
}

/** No limit is spelled "max" or -1, or has no file. */
function tightest(limits: number[]): number {
  return Math.min(...limits.filter((limit) => limit > 0));
}

/** In cores, or Infinity. */
function cpuQuota(root = "/"): number {
  return tightest(
    groupFolders(root, "cpu").map((folder) => {
      const text =
        read(folder, "cpu.max") || `${read(folder, "cpu.cfs_quota_us")} ${read(folder, "cpu.cfs_period_us")}`;
      const [quota, period] = text.split(/\s+/).map(Number);
      return quota / period;
    }),
  );
}

/** A fraction of a core is rounded up, so that the whole quota can be used. */
function usableCores(root = "/", cores = os.availableParallelism()): number {
  return Math.min(cores, Math.ceil(cpuQuota(root)));
}

/** The container's limit, or else the machine's memory. */
function usableMemory(root = "/"): number {
  const limitOf = (folder: string): number =>
    Number(read(folder, "memory.max") || read(folder, "memory.limit_in_bytes"));
  return tightest([os.totalmem(), ...groupFolders(root, "memory").map(limitOf)]);
}

/** An idle worker takes about 70 MiB, so a small container on a large host cannot have one for each core. */
function defaultWorkers(root = "/", cores?: number): number {
  return Math.max(1, Math.min(usableCores(root, cores), Math.floor(usableMemory(root) / BYTES_PER_WORKER)));
}

export = { defaultWorkers, usableMemory };
