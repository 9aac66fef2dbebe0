import { type LoadOptions, type LocalRequest, load } from "../sources/local/load.js";
import { readPath, readStream } from "../sources/local/read.js";

const ONCE = { skipsHash: true };

/** A path, or `-` for standard input, whose side files are looked for in the working folder. */
export async function loadInput(path: string, loadOptions: LoadOptions): Promise<LocalRequest> {
  const { maxUploadBytes } = loadOptions.limits;
  if (path !== "-") return load({ path, bytes: await readPath(path, maxUploadBytes) }, loadOptions, ONCE);
  if (process.stdin.isTTY) throw new Error("Standard input is a terminal. Pipe a model in, or name a file.");
  return load({ path: "standard input", bytes: await readStream(process.stdin, maxUploadBytes) }, loadOptions, ONCE);
}
