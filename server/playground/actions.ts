/** Exports the picture: as a download, or as a snippet of the request that drew it. */
import { byId, element } from "./dom.js";
import { formatOf } from "./report.js";
import { BASE_URL, hasKey, type Picture } from "./server.js";
import { asCurl, asTypeScript, type Call } from "./snippets.js";

const TOAST_MS = 2000;
let toastTimer: ReturnType<typeof setTimeout> | undefined;

export function offerPicture(picture: Picture, sourceName: string): void {
  const extension = formatOf(picture).replace("jpeg", "jpg");
  const call: Call = { ...picture.variant, baseUrl: BASE_URL, needsKey: hasKey(), output: `render.${extension}` };
  const download = `${sourceName.replace(/^.*\/|\.[^./]*$/g, "") || "render"}.${extension}`;
  offer("download", () => element("a", { href: picture.image.src, download }).click());
  offer("copy-curl", () => copy(asCurl(call), "Copied the curl command"));
  offer("copy-typescript", () => copy(asTypeScript(call), "Copied the TypeScript"));
}

function offer(id: string, onclick: () => void): void {
  Object.assign(byId(id), { disabled: false, onclick });
}

async function copy(text: string, done: string): Promise<void> {
  try {
    await navigator.clipboard.writeText(text);
  } catch {
    // There is no navigator.clipboard over plain HTTP, except on localhost.
    if (!copyBySelection(text)) return;
  }
  const toast = byId("toast");
  toast.textContent = done;
  clearTimeout(toastTimer);
  toastTimer = setTimeout(() => toast.replaceChildren(), TOAST_MS);
}

/** If this fails too, the text stays on show, selected. */
function copyBySelection(text: string): boolean {
  const dialog = byId<HTMLDialogElement>("copy-dialog");
  const area = byId<HTMLTextAreaElement>("copy-text");
  area.value = text;
  dialog.showModal();
  area.select();
  const isCopied = document.execCommand("copy");
  if (isCopied) dialog.close();
  return isCopied;
}
