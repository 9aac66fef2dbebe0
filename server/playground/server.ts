/** Draws variants through the SDK, and asks for a key when the server wants one. */
import { byId } from "./dom.js";
import { createClient, type Facts, type Options, ShadelineError } from "./sdk.js";
import type { Variant } from "./variants.js";

export type Result = Awaited<ReturnType<ReturnType<typeof createClient>["render"]>>;

export interface Picture extends Result {
  variant: Variant;
  /** Decoded, so that showing it does not flicker. Its source is a blob's URL. */
  image: HTMLImageElement;
}

/** The page's folder, which is the server's root behind any path prefix. */
export const BASE_URL = new URL(".", location.href).href.replace(/\/$/, "");

let apiKey: string | undefined;

export function hasKey(): boolean {
  return apiKey !== undefined;
}

export async function render(variant: Variant, options: Options, signal: AbortSignal): Promise<Result> {
  const { scene, files } = variant;
  const client = createClient(BASE_URL, { apiKey, retries: 0 });
  try {
    return await client.render(files.length > 0 ? { scene, files } : scene, options, { signal });
  } catch (error) {
    if (!(error instanceof ShadelineError && error.status === 401 && (await askForKey()))) throw error;
    return render(variant, options, signal);
  }
}

/** Asking reads the files again, so it is done only for those that may hold a project. A failure gives no plates. */
export async function listPlates({ scene, files }: Variant): Promise<Facts["plates"]> {
  if (!files.some(({ name }) => /\.(3mf|zip)(\.gz)?$/i.test(name))) return [];
  const facts = createClient(BASE_URL, { apiKey }).inspect({ scene, files });
  return facts.then(
    ({ plates }) => plates,
    () => [],
  );
}

export async function decodePicture(variant: Variant, result: Result): Promise<Picture> {
  const image = new Image();
  image.src = URL.createObjectURL(new Blob([result.bytes as BlobPart], { type: result.contentType }));
  // A browser may decline to decode a huge picture early, and still show it.
  await image.decode().catch(() => undefined);
  return { ...result, variant, image };
}

export function discard(pictures: Picture[]): void {
  for (const { image } of pictures) URL.revokeObjectURL(image.src);
}

async function askForKey(): Promise<boolean> {
  const dialog = byId<HTMLDialogElement>("key-dialog");
  const input = byId<HTMLInputElement>("key");
  byId("key-note").textContent = hasKey()
    ? "The server did not accept that key. Try another."
    : "It is kept until you leave this page, and is left out of what you copy.";
  dialog.returnValue = "";
  dialog.showModal();
  await new Promise((resolve) => dialog.addEventListener("close", resolve, { once: true }));
  const isGiven = dialog.returnValue === "use";
  if (isGiven) apiKey = input.value.trim();
  input.value = "";
  return isGiven;
}
