import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir, totalmem } from "node:os";
import { dirname, join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import container from "../../server/settings/container.cjs";

function machine(groups, files) {
  const root = mkdtempSync(join(tmpdir(), "shadeline-cgroup-"));
  onTestFinished(() => rmSync(root, { recursive: true }));
  for (const [name, text] of Object.entries({ ...files, "../../../proc/self/cgroup": groups })) {
    const path = join(root, "sys/fs/cgroup", name);
    mkdirSync(dirname(path), { recursive: true });
    writeFileSync(path, `${text}\n`);
  }
  return root;
}

const V1 = "5:memory:/docker/abc\n4:cpuset:/\n3:cpu,cpuacct:/docker/abc\n0::/";
const quota = (folder, us) => ({ [`${folder}/cpu.cfs_quota_us`]: us, [`${folder}/cpu.cfs_period_us`]: 100000 });

test.each([
  ["v2 in a container", "0::/", { "cpu.max": "200000 100000" }, 2],
  ["v2 with a fraction", "0::/", { "cpu.max": "125000 50000" }, 3],
  ["v2 under one core", "0::/", { "cpu.max": "25000 100000" }, 1],
  ["v2 with no quota", "0::/", { "cpu.max": "max 100000" }, 16],
  ["v2 with more than the machine has", "0::/", { "cpu.max": "6400000 100000" }, 16],
  ["v2 with a tighter parent", "0::/a/b", { "a/cpu.max": "300000 100000", "a/b/cpu.max": "800000 100000" }, 3],
  ["v1 mounted at the group", V1, quota("cpu", 400000), 4],
  ["v1 mounted whole", V1, { ...quota("cpu", -1), ...quota("cpu/docker/abc", 150000) }, 2],
  ["v1 with no quota", V1, quota("cpu", -1), 16],
  ["v2 with 512 MiB", "0::/", { "memory.max": 2 ** 29 }, 2],
  ["no control groups", "", {}, 16],
])("workers for 16 cores under %s", (_, groups, files, cores) => {
  expect(container.defaultWorkers(machine(groups, files), 16)).toBe(cores);
});

test.each([
  ["v2", "0::/a/b", { "a/memory.max": 2 ** 29, "a/b/memory.max": "max" }, 2 ** 29],
  ["v2 with no limit", "0::/", { "memory.max": "max" }, totalmem()],
  ["v1", V1, { "memory/memory.limit_in_bytes": 2 ** 28 }, 2 ** 28],
  ["v1 with no limit", V1, { "memory/memory.limit_in_bytes": "9223372036854771712" }, totalmem()],
])("memory under %s", (_, groups, files, bytes) => {
  expect(container.usableMemory(machine(groups, files))).toBe(bytes);
});
