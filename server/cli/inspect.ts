import { inspect } from "../render/inspect.js";
import type { Query } from "../request/query.js";
import { readRenderSettings } from "../settings/index.js";
import { loadInput } from "./input.js";
import { printable, standardOutput } from "./terminal.js";

export async function inspectCommand(input: string, query: Query): Promise<void> {
  const settings = readRenderSettings(process.env);
  const { request } = await loadInput(input, { ...settings, query });
  const lines = JSON.stringify(await inspect(request, settings.limits), null, 2).split("\n");
  standardOutput().write(`${lines.map(printable).join("\n")}\n`);
}
