/** The three ways to open files: an example, the file dialog, and a drop anywhere on the page. */
import { byId, element } from "./dom.js";
import { EXAMPLES, type Example, fileName, thumbnailName } from "./examples.js";

export function startPicker(open: (files: Promise<File[]>) => void): void {
  const buttons = EXAMPLES.map((example) => {
    const thumbnail = element("img", { src: `playground/${thumbnailName(example)}`, alt: "", draggable: false });
    const button = element("button", { type: "button" }, thumbnail, example.label);
    button.addEventListener("click", () => pick(fetchExample(example), button));
    return button;
  });
  function pick(files: Promise<File[]>, pressed?: HTMLElement): void {
    for (const button of buttons) button.ariaPressed = String(button === pressed);
    open(files);
  }
  byId("examples").append(...buttons);

  const input = byId<HTMLInputElement>("picker");
  byId("choose").addEventListener("click", () => input.click());
  input.addEventListener("change", () => {
    if (input.files?.length) pick(Promise.resolve([...input.files]));
    // The same file may be chosen again after an edit.
    input.value = "";
  });
  takeDrops(pick);
  buttons[0].click();
}

async function fetchExample(example: Example): Promise<File[]> {
  const response = await fetch(`playground/${fileName(example)}`);
  if (!response.ok) throw new Error(`The example did not load: the server answered ${response.status}.`);
  return [new File([await response.blob()], fileName(example))];
}

function takeDrops(pick: (files: Promise<File[]>) => void): void {
  const showVeil = (isShown: boolean) => document.body.classList.toggle("dropping", isShown);
  document.addEventListener("dragover", (event) => {
    if (!event.dataTransfer?.types.includes("Files")) return;
    event.preventDefault();
    showVeil(true);
  });
  document.addEventListener("dragleave", ({ relatedTarget }) => relatedTarget ?? showVeil(false));
  document.addEventListener("drop", (event) => {
    showVeil(false);
    if (!event.dataTransfer?.files.length) return;
    event.preventDefault();
    const entries = [...event.dataTransfer.items].flatMap((item) => item.webkitGetAsEntry() ?? []);
    const hasFolder = entries.some((entry) => entry.isDirectory);
    pick(hasFolder ? filesIn(entries) : Promise.resolve([...event.dataTransfer.files]));
  });
}

/** Files in a folder are named by their path, which is how a model refers to them. */
async function filesIn(entries: FileSystemEntry[]): Promise<File[]> {
  const files: File[] = [];
  for (const entry of entries.filter(({ name }) => !name.startsWith("."))) {
    if (entry.isDirectory) {
      files.push(...(await filesIn(await childrenOf(entry as FileSystemDirectoryEntry))));
    } else {
      const file = await new Promise<File>((resolve, reject) => (entry as FileSystemFileEntry).file(resolve, reject));
      files.push(new File([file], entry.fullPath.slice(1)));
    }
  }
  return files;
}

async function childrenOf(folder: FileSystemDirectoryEntry): Promise<FileSystemEntry[]> {
  const reader = folder.createReader();
  const children: FileSystemEntry[] = [];
  for (;;) {
    const batch = await new Promise<FileSystemEntry[]>((resolve, reject) => reader.readEntries(resolve, reject));
    if (batch.length === 0) return children;
    children.push(...batch);
  }
}
