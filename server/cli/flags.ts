/** A flag for each option of the scene, made from its schema. */
import { type Command, Option } from "commander";
import { alternatives, type JsonSchema, type Query, sceneJsonSchema } from "../request/query.js";

/** The options that change what `inspect` says. */
const INSPECTED = ["file", "plate", "animation", "time", "variant", "repairTJunctions", "strict"];
/** What a switch takes as its value. Anything else after it is an input. */
const SWITCH_VALUE = /^(true$|false$|\{\s*["}])/;

interface Flag {
  /** As in a query: `camera.azimuth`, `upAxis`. */
  name: string;
  /** `--camera.azimuth`, `--up-axis`. */
  long: string;
  shape: JsonSchema;
  isSwitch: boolean;
}

/** The flags' values will go into `query`. Returns `args`, spelt as the command reads them. */
export function addSceneFlags(command: Command, query: Query, args: string[]): string[] {
  const isWanted = ({ name }: Flag) => (command.name() === "inspect" ? INSPECTED.includes(name) : name !== "objects");
  const flags = flagsOf(sceneJsonSchema(), "").filter(isWanted);
  for (const flag of flags) {
    const [group, key] = flag.name.split(".");
    const option = new Option(`${flag.long} ${flag.isSwitch ? "[boolean]" : `<${hint(flag.shape)}>`}`, describe(flag));
    option.helpGroup(key ? `Keys of --${group}:` : "Scene options (--no-NAME turns a boolean off):");
    command.addOption(option.argParser((text) => Object.assign(query, { [flag.name]: text })));
  }
  if (command.name() === "render") {
    // Commander would suggest the nearest spelling, which is --file or --time.
    command.addOption(new Option("--size [pixels]").hideHelp());
    command.on("option:size", () => command.error("error: unknown option '--size' (Did you mean --width?)"));
  }
  return respell(args, flags);
}

function flagsOf(parent: JsonSchema, prefix: string): Flag[] {
  const entries = alternatives(parent).flatMap(({ properties = {} }) => Object.entries(properties));
  return (entries as [string, JsonSchema][]).flatMap(([key, shape]) => {
    const name = prefix + key;
    const long = `--${name.replace(/[A-Z]/g, (capital) => `-${capital.toLowerCase()}`)}`;
    const isSwitch = alternatives(shape).some(({ type }) => type === "boolean");
    return [{ name, long, shape, isSwitch }, ...flagsOf(shape, `${name}.`)];
  });
}

function choicesOf(shape: JsonSchema): unknown[] {
  return alternatives(shape).flatMap((each) => each.enum ?? (each.items as JsonSchema | undefined)?.enum ?? []);
}

function hint(shape: JsonSchema): string {
  const types = alternatives(shape).map(({ type }) => type);
  if (choicesOf(shape).length > 0 && types.includes("integer")) return ["number", ...choicesOf(shape)].join("|");
  if (choicesOf(shape).length > 0) return types.includes("array") ? "a,b" : "choice";
  if (types.every((type) => type === "number" || type === "integer")) return "number";
  if (types.includes("string")) return types.includes("array") ? "colour" : "name";
  return "json";
}

function describe({ shape }: Flag): string {
  const choices = choicesOf(shape);
  const hasPlainDefault = ["string", "number"].includes(typeof shape.default);
  const sentences = [
    shape.description,
    choices.length > 0 && !hint(shape).includes("|") && `Choices: ${choices.join(", ")}.`,
    hasPlainDefault && `Default ${shape.default}.`,
  ];
  return sentences.filter(Boolean).join(" ");
}

/** Turns `--upAxis` into `--up-axis`, and gives each switch a value so that it does not swallow the next input. */
function respell(args: string[], flags: Flag[]): string[] {
  const bySpelling = new Map(flags.flatMap((flag) => [[flag.long, flag] as const, [`--${flag.name}`, flag] as const]));
  const end = args.includes("--") ? args.indexOf("--") : args.length;
  return args.map((arg, index) => {
    if (index > end) return arg;
    const [, spelling, value = ""] = /^([^=]*)(=.*)?$/s.exec(arg) as RegExpExecArray;
    const flag = bySpelling.get(spelling);
    if (flag?.isSwitch && !value && !SWITCH_VALUE.test(args[index + 1] ?? "")) return `${flag.long}=true`;
    if (flag) return flag.long + value;
    const negated = bySpelling.get(arg.replace(/^--no-/, "--"));
    return negated?.isSwitch ? `${negated.long}=false` : arg;
  });
}
