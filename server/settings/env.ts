import { quote } from "../scene/errors.js";
import { isServiceLink, unknownNameWarnings } from "./unknown.js";

/** The longest delay of a timer, and the most that the core can count. */
export const MAX_INT32 = 2 ** 31 - 1;

const SIZE = /^(\d+(?:\.\d+)?) ?(?:([kmgt])(i?))?b?$/i;

/** Reads environment variables. An empty one counts as unset, and a bad one throws an error that names it. */
export class Env {
  private readonly namesRead = new Set<string>();

  constructor(private readonly variables: NodeJS.ProcessEnv) {}

  text(name: string): string | undefined {
    this.namesRead.add(name);
    const text = this.variables[name]?.trim();
    return text && !isServiceLink(name, text) ? text : undefined;
  }

  /** About the `SHADELINE_*` variables that nothing has read. */
  warnings(): string[] {
    return unknownNameWarnings(this.variables, [...this.namesRead]);
  }

  /** Comma-separated. */
  list(name: string): string[] {
    const items = (this.text(name) ?? "").split(",").map((item) => item.trim());
    // Otherwise a list of keys whose values were lost would leave the server open.
    if (items.length > 1 && !items.some(Boolean)) throw new Error(`${name} has commas, and nothing between them.`);
    return items.filter(Boolean);
  }

  integer(name: string, fallback: number, min: number, max = Number.MAX_SAFE_INTEGER): number {
    const text = this.text(name);
    if (!text) return fallback;
    const value = Number(text);
    if (Number.isInteger(value) && value >= min && value <= max) return value;
    throw new Error(`${name} must be a whole number from ${min} to ${max}, not ${quote(text)}.`);
  }

  /** A number of bytes, or a size: 500M and 500MB count in thousands, and 64Mi and 64MiB in 1024s. */
  bytes(name: string, fallback: number, min: number, max = Number.MAX_SAFE_INTEGER): number {
    const text = this.text(name);
    if (!text) return fallback;
    const value = parseSize(text);
    if (Number.isInteger(value) && value >= min && value <= max) return value;
    throw new Error(
      `${name} must be from ${min} to ${max} bytes, as a number or as in 64Mi or 2GB, not ${quote(text)}.`,
    );
  }

  /** The first choice is the default. */
  choice<Choice extends string>(name: string, choices: readonly Choice[]): Choice {
    const text = this.text(name)?.toLowerCase() ?? choices[0];
    const chosen = choices.find((choice) => choice === text);
    if (chosen) return chosen;
    throw new Error(`${name} must be one of ${choices.join(", ")}, not ${quote(text)}.`);
  }

  /** Each as `URL.origin` spells it. */
  origins(name: string): string[] {
    return this.list(name).map((item) => {
      const url = URL.canParse(item) ? new URL(item) : undefined;
      if (url && /^https?:$/.test(url.protocol) && url.href === `${url.origin}/` && !item.includes("*")) {
        return url.origin;
      }
      // The item is not repeated, as it may hold a password.
      throw new Error(`${name} must list origins such as https://example.com:8443, with no path, user or wildcard.`);
    });
  }
}

function parseSize(text: string): number {
  const [, count, prefix, binary] = SIZE.exec(text) ?? [];
  if (!prefix) return Number(count ?? text);
  return Math.round(Number(count) * (binary ? 1024 : 1000) ** (1 + "kmgt".indexOf(prefix.toLowerCase())));
}
