/** Files of code that V8 has compiled. Each holds the build of Node that wrote it, and then the code. */
import fs = require("node:fs");

/**
 * Tells one build of Node from another. V8 checks only its own version, which releases of Node share while they patch
 * it: 20.18 accepts the bytecode of 20.20, and then crashes.
 */
function nodeBuild(): Buffer {
  const { versions, platform, arch, config, execPath } = process;
  const size = fs.statSync(execPath, { throwIfNoEntry: false })?.size;
  return Buffer.from(JSON.stringify([versions, platform, arch, config, size]));
}

/** Undefined if there is no file, or another build of Node wrote it. */
function read(file: string): Buffer | undefined {
  if (!fs.existsSync(file)) return undefined;
  const [saved, build] = [fs.readFileSync(file), nodeBuild()];
  return saved.subarray(0, build.length).equals(build) ? saved.subarray(build.length) : undefined;
}

function write(file: string, ...parts: Uint8Array[]): void {
  fs.writeFileSync(file, Buffer.concat([nodeBuild(), ...parts]));
}

export = { read, write };
