#!/usr/bin/env node
// CommonJS, since loading an ES module starts Node's thread pool, whose size is then fixed.
import container = require("../settings/container.cjs");
import bundled = require("./bundled.cjs");

const MIN_THREADS = 4;
const MAX_THREADS = 1024;

const args = process.argv.slice(2);
const flagged = /(?:^| )(?:--workers|--jobs|-j)[ =]?(\d+)/.exec(args.join(" "))?.[1];
const workers = Number(flagged ?? process.env.SHADELINE_WORKERS) || container.defaultWorkers();
// Each worker compresses its pictures on one of these threads.
process.env.UV_THREADPOOL_SIZE ||= String(Math.min(Math.max(workers, MIN_THREADS), MAX_THREADS));

const program = bundled.load();
// The other commands may go on after `run` has returned. A failed write is reported on a later turn of the loop.
program.run(args).then(() => args[0] === "render" && setImmediate(program.exitIfWritten));
