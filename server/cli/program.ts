/** The commands and their flags. Each loads only the code that it needs. */
import { createRequire } from "node:module";
import { Command, InvalidArgumentError } from "commander";
import { FORMAT_NAMES } from "../formats/names.js";
import type { Query } from "../request/query.js";
import { fail, printLine, standardError, standardOutput } from "./terminal.js";

const EXAMPLES = `
Model formats: ${FORMAT_NAMES}, or a zip of them.

Examples:
  shadeline render part.stl -o part.png --width 256
  shadeline render chair.obj -o chair.webp --turntable
  shadeline render models/ -o thumbs/ --camera.azimuth -45
  shadeline render - -o - < part.stl > part.png`;

export { exitIfWritten } from "./terminal.js";

export async function run(args: string[]): Promise<void> {
  const program = new Command("shadeline")
    .description("Turns 3D models and scenes into pictures, with no GPU.")
    .version(createRequire(import.meta.url)("#package.json").version)
    .enablePositionalOptions()
    .configureOutput({
      writeOut: (text) => standardOutput().write(text),
      writeErr: (text) => standardError().write(text),
      outputError: (text) => printLine(text.trim().replace(/\n(?=\(Did)/, " ")),
    })
    .addHelpText("after", EXAMPLES);
  const query: Query = {};
  const drawing = [addRender(program, query), addInspect(program, query)];
  addServe(program);
  addWorker(program);
  try {
    const command = drawing.find((each) => each.name() === args[args[0] === "help" ? 1 : 0]);
    const respelt = command ? (await import("./flags.js")).addSceneFlags(command, query, args) : args;
    await program.parseAsync(respelt, { from: "user" });
  } catch (error) {
    fail(error);
  }
}

function addRender(program: Command, query: Query): Command {
  return program
    .command("render")
    .description("Draw a model, a scene, or every model in a folder.")
    .argument("<inputs...>", "Model files, scene JSON or folders; - is standard input.")
    .option("-o, --output <path>", "A picture, whose extension picks the format; a folder; or - for standard output.")
    .option(
      "-j, --jobs <count>",
      "How many pictures to draw at once, or threads to path-trace one. By default one a core.",
      toCount,
    )
    .option("-f, --force", "Into a folder: also draw what is up to date.")
    .addHelpText("after", EXAMPLES)
    .action(async (inputs, flags) => (await import("./render.js")).renderCommand(inputs, flags, query));
}

function addInspect(program: Command, query: Query): Command {
  return program
    .command("inspect")
    .description("Print a model's counts, bounds and warnings as JSON.")
    .argument("<input>", "A model file or scene JSON; - is standard input.")
    .action(async (input) => (await import("./inspect.js")).inspectCommand(input, query));
}

function addServe(program: Command): void {
  program
    .command("serve")
    .description("Run the HTTP server and the playground.")
    .option("-p, --port <port>", "In place of PORT. Default 3000.")
    .option("--host <address>", "In place of HOST. Default 127.0.0.1.")
    .option("--workers <count>", "In place of SHADELINE_WORKERS. By default one a core.")
    .action(async ({ port, host, workers }) => {
      openStandardStreams();
      const { serve } = await import("../http/serve.js");
      await serve(overEnvironment({ PORT: port, HOST: host, SHADELINE_WORKERS: workers }));
    });
}

function addWorker(program: Command): void {
  program
    .command("worker")
    .description("Draw the jobs that servers put in Redis.")
    .option("--redis-url <url>", "In place of REDIS_URL.")
    .option("--concurrency <count>", "In place of SHADELINE_JOB_CONCURRENCY. By default one a worker.")
    .option("--workers <count>", "In place of SHADELINE_WORKERS. By default one a core.")
    .option("-p, --port <port>", "In place of SHADELINE_WORKER_PORT: for health and metrics. By default none.")
    .option("--host <address>", "In place of HOST, for that port. Default 127.0.0.1.")
    .action(async ({ redisUrl, concurrency, workers, port, host }) => {
      openStandardStreams();
      const { runWorker } = await import("../jobs/run-worker.js");
      const variables = { REDIS_URL: redisUrl, SHADELINE_JOB_CONCURRENCY: concurrency, SHADELINE_WORKERS: workers };
      await runWorker(overEnvironment({ ...variables, SHADELINE_WORKER_PORT: port, HOST: host }));
    });
}

function overEnvironment(variables: NodeJS.ProcessEnv): NodeJS.ProcessEnv {
  const given = Object.entries(variables).filter(([, value]) => value !== undefined);
  return { ...process.env, ...Object.fromEntries(given) };
}

function toCount(text: string): number {
  if (/^[1-9]\d{0,2}$/.test(text)) return Number(text);
  throw new InvalidArgumentError("Expected a whole number from 1 to 999.");
}

/** For the commands whose log writes to them directly. */
function openStandardStreams(): void {
  standardOutput();
  standardError();
}
