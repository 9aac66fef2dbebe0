/** Holds the page's state, and draws again when any of it changes. */
import { offerPicture } from "./actions.js";
import { addOrbit, NO_ORBIT, type Orbit, whyNoOrbit } from "./camera.js";
import { Controls } from "./controls.js";
import { byId } from "./dom.js";
import { Editor } from "./editor.js";
import { listenForOrbit } from "./gestures.js";
import { LatestTaskRunner } from "./latest-task.js";
import { startPicker } from "./picker.js";
import { reportFailure, reportPicture } from "./report.js";
import { type Diagnostic, findPath, readScene } from "./scene-text.js";
import { type Scene, ShadelineError } from "./sdk.js";
import { decodePicture, discard, listPlates, type Picture, render } from "./server.js";
import { readSource, type Source } from "./source.js";
import { draftOptions, type Mode, planVariants, type Variant } from "./variants.js";
import { Viewport } from "./viewport.js";

/** build.ts fills this in from the table of formats, which cannot be imported in a browser. */
declare const MODEL_EXTENSIONS: string[];

let source: Source | undefined;
let opening: Promise<File[]> | undefined;
let scene: Scene = {};
let orbit = NO_ORBIT;
/** The scene text that the server last accepted. Only then is its camera known to be valid, and safe to orbit. */
let drawnText: string | undefined;
/** The source whose plates have been asked for. */
let inspected: Source | undefined;

const viewport = new Viewport((picture) => {
  reportPicture(picture);
  offerPicture(picture, source?.name ?? "");
});
const editor = new Editor(() => redraw());
const controls = new Controls(() => redraw());
const latest = new LatestTaskRunner((isBusy) => viewport.element.setAttribute("aria-busy", String(isBusy)));

byId("modes").addEventListener("change", () => redraw());
byId("reset-view").addEventListener("click", () => orbitTo(NO_ORBIT));
listenForOrbit(viewport.element, {
  step: (by) => canOrbit() && orbitTo(addOrbit(scene.camera ?? {}, orbit, by), true),
  end: () => canOrbit() && redraw(),
});
startPicker(open);

async function open(files: Promise<File[]>): Promise<void> {
  opening = files;
  try {
    const opened = await readSource(await files, MODEL_EXTENSIONS);
    if (opening !== files) return;
    source = opened;
    drawnText = undefined;
    controls.offerPlates([]);
    editor.text = source.sceneText;
    byId("name").textContent = source.name;
    latest.cancel();
    orbitTo(NO_ORBIT);
  } catch (error) {
    if (opening === files) reportFailure((error as Error).message);
  }
}

function canOrbit(): boolean {
  return drawnText === editor.text && !whyNoOrbit(scene);
}

function orbitTo(next: Orbit, isDraft = false): void {
  orbit = next;
  redraw(isDraft);
}

function redraw(isDraft = false): void {
  const sceneText = editor.text;
  const read = readScene(sceneText);
  if ("problem" in read) {
    latest.cancel();
    showFailure(`The scene is not valid JSON. ${read.problem.place}: ${read.problem.message}`, [read.problem]);
    return;
  }
  // An edit to the camera shows as it is written.
  if (JSON.stringify(read.scene.camera) !== JSON.stringify(scene.camera) || whyNoOrbit(read.scene)) orbit = NO_ORBIT;
  scene = read.scene;
  const mode = byId("modes").querySelector<HTMLInputElement>(":checked")?.value as Mode;
  controls.show(scene, mode);
  byId("hint").textContent = whyNoOrbit(scene) ?? "Drag or use the arrow keys to orbit";
  viewport.element.classList.toggle("orbits", !whyNoOrbit(scene));
  const setup = { scene, sceneText, files: source?.files ?? [], options: controls.options() };
  const variants = planVariants(setup, orbit, mode);
  latest.run((signal) => draw(variants, isDraft, signal), isDraft);
}

async function draw(variants: Variant[], isDraft: boolean, signal: AbortSignal): Promise<void> {
  const pictures: Picture[] = [];
  try {
    for (const variant of variants) {
      const options = isDraft ? draftOptions(variant, viewport.size, variants.length) : variant.options;
      pictures.push(await decodePicture(variant, await render(variant, options, signal)));
      signal.throwIfAborted();
    }
    drawnText = variants[0].sceneText;
    editor.showProblems([]);
    reportFailure("");
    viewport.show(pictures, isDraft);
    void offerPlates(variants[0]);
  } catch (error) {
    discard(pictures);
    if (!signal.aborted) showError(error as Error);
  }
}

/** After a source's first picture, when the scene and the key are known to be good. */
async function offerPlates(variant: Variant): Promise<void> {
  if (inspected === source) return;
  const asked = source;
  inspected = asked;
  const plates = await listPlates(variant);
  if (source === asked) controls.offerPlates(plates, scene.plate);
}

function showError(error: Error): void {
  const errors = error instanceof ShadelineError ? error.errors : [];
  const problems = errors.map(({ path, message }) => ({ place: path, message, span: findPath(editor.text, path) }));
  showFailure(
    errors.length > 1 ? `The scene has ${errors.length} errors, listed under its JSON.` : error.message,
    problems,
  );
}

function showFailure(message: string, problems: Diagnostic[]): void {
  viewport.markStale();
  reportFailure(message);
  editor.showProblems(problems);
}
