// Checks the types of every project. tsc keeps a record of each, so that a second run checks only what has changed.
import { spawnSync } from "node:child_process";

const PROJECTS = [".", "assembly", "client-sdk", "server/playground", "server/build", "bench"];

for (const project of PROJECTS) {
  const record = `dist/stamps/types/${project}/tsconfig.tsbuildinfo`;
  const args = [
    "node_modules/typescript/bin/tsc",
    "-p",
    project,
    "--noEmit",
    "--incremental",
    "--tsBuildInfoFile",
    record,
  ];
  if (spawnSync(process.execPath, args, { stdio: "inherit" }).status !== 0) process.exitCode = 1;
}
