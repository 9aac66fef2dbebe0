import { type Case, failed, interleave, median, type Row } from "../measure.js";
import { milliseconds, times } from "../report.js";
import { toGlb } from "../scenes/files.js";
import { WRITERS } from "../scenes/formats.js";
import { knot } from "../scenes/knot.js";
import { timed, withServer } from "../server.js";

const STARTS = 3;

function row([ms, baseMs]: number[], maxCost: number): Row {
  const cells = {
    Request: milliseconds(ms),
    Baseline: milliseconds(baseMs),
    Cost: times(ms / baseMs),
    Target: `≤ ${maxCost}×`,
  };
  return { cells, misses: failed({ "too slow": ms / baseMs <= maxCost }) };
}

async function stlOverGlb(): Promise<Row> {
  const mesh = knot(1_000_000);
  const files = [WRITERS.STL(mesh).bytes, await toGlb(mesh)];
  return withServer(1, async (server) =>
    row(
      await interleave(
        files.map((file) => timed(server, file)),
        2,
        5,
      ),
      2.5,
    ),
  );
}

async function firstOverWarm(): Promise<Row> {
  const glb = await toGlb(knot(70_000));
  const firsts: number[] = [];
  const warms: number[] = [];
  for (let i = 0; i < STARTS; i++) {
    await withServer(1, async (server) => {
      firsts.push((await server.render(glb)).ms);
      warms.push(...(await interleave([timed(server, glb)], 8, 7)));
    });
  }
  return row([median(firsts), median(warms)], 2);
}

/** A whole HTTP request against a baseline of Shadeline's own. */
export const overhead: Case[] = [
  { name: "1,000,000 triangles, STL over GLB", peer: "GLB", run: stlOverGlb },
  { name: "70,000 triangles, first over warm", peer: "a warm server", run: firstOverWarm },
];
