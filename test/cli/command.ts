import { spawn } from "node:child_process";
import { once } from "node:events";
import { mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join, resolve } from "node:path";
import sharp from "sharp";
import { onTestFinished } from "vitest";
import { Pixels } from "../support/pixels.js";

const BIN = resolve("dist/server/cli/bin.cjs");
export const PART = readFileSync("examples/part.stl");
/** Fills the picture with its texture's colour, given FLAT. */
export const SQUARE = "v 0 0 0\nv 1 0 0\nv 1 1 0\nv 0 1 0\nvt 0.5 0.5\nf 1/1 2/1 3/1 4/1\n";
export const FLAT = "--width 16 --camera.azimuth 0 --camera.elevation 0".split(" ");

export function swatch(background: string): Promise<Buffer> {
  return sharp({ create: { width: 2, height: 2, channels: 3, background } })
    .png()
    .toBuffer();
}

interface Call {
  input?: Uint8Array | string;
  env?: NodeJS.ProcessEnv;
}

/** A scratch folder in which the built command runs. It goes when the test ends. */
export class Folder {
  readonly root = mkdtempSync(join(tmpdir(), "shadeline-cli-"));

  constructor(files: Record<string, Uint8Array | string> = {}) {
    onTestFinished(() => rmSync(this.root, { recursive: true, force: true }));
    this.write(files);
  }

  path(name: string): string {
    return join(this.root, name);
  }

  write(files: Record<string, Uint8Array | string>): void {
    for (const [name, content] of Object.entries(files)) {
      mkdirSync(dirname(this.path(name)), { recursive: true });
      writeFileSync(this.path(name), content);
    }
  }

  read(name: string): Buffer {
    return readFileSync(this.path(name));
  }

  list(name = "."): string[] {
    return (readdirSync(this.path(name), { recursive: true }) as string[]).sort();
  }

  /** Which of red, green and blue is strongest at a picture's centre. */
  async hue(name: string): Promise<string> {
    const pixels = await Pixels.decode(this.read(name));
    const rgb = pixels.at(pixels.width >> 1, pixels.height >> 1).slice(0, 3);
    const [, middle, most] = rgb.toSorted((a, b) => a - b);
    return most > 2 * middle ? ["red", "green", "blue"][rgb.indexOf(most)] : "grey";
  }

  start(args: string[], { input = "", env }: Call = {}) {
    const child = spawn(process.execPath, [BIN, ...args], { cwd: this.root, env: { ...process.env, ...env } });
    onTestFinished(() => void child.kill("SIGKILL"));
    const [out, err]: Buffer[][] = [[], []];
    child.stdout.on("data", (chunk) => out.push(chunk));
    child.stderr.on("data", (chunk) => err.push(chunk));
    child.stdin.on("error", () => {}).end(input);
    const ended = once(child, "close").then(([code, signal]) => ({
      code,
      signal,
      stdout: Buffer.concat(out),
      stderr: Buffer.concat(err).toString(),
    }));
    return { child, ended, stdout: () => Buffer.concat(out).toString() };
  }

  run(args: string[], call?: Call) {
    return this.start(args, call).ended;
  }
}
