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
import { findPath, type Problem, readScene } from "./scene-text.js";
import { type Scene, ShadelineError } from "./sdk.js";
import { decodePicture, discard, type Picture, render } from "./server.js";
import { readSource, type Source } from "./source.js";
import { draftOptions, type Mode, planVariants, type Variant } from "./variants.js";
import { Viewer } from "./viewer.js";

let source: Source | undefined;
let opening: Promise<File[]> | undefined;
let scene: Scene = {};
let turn = NO_ORBIT;
/** The server took this scene, so its camera is fit to turn. */
let drawnText: string | undefined;

const stage = new Viewer((picture) => {
  reportPicture(picture);
  offerPicture(picture, source?.name ?? "");
});
const editor = new Editor(() => redraw());
const controls = new Controls(() => redraw());
const latest = new LatestTaskRunner((isBusy) => stage.element.setAttribute("aria-busy", String(isBusy)));

byId("modes").addEventListener("change", () => redraw());
byId("reset-view").addEventListener("click", () => turnTo(NO_ORBIT));
listenForOrbit(stage.element, {
  step: (by) => canOrbit() && turnTo(addOrbit(scene.camera ?? {}, turn, by), true),
  end: () => canOrbit() && redraw(),
});
startPicker(open);

async function open(files: Promise<File[]>): Promise<void> {
  opening = files;
  try {
    const opened = await readSource(await files);
    if (opening !== files) return;
    source = opened;
    drawnText = undefined;
    editor.text = source.sceneText;
    byId("name").textContent = source.name;
    latest.cancel();
    turnTo(NO_ORBIT);
  } catch (error) {
    if (opening === files) reportFailure((error as Error).message);
  }
}

function canOrbit(): boolean {
  return drawnText === editor.text && !whyNoOrbit(scene);
}

function turnTo(next: Orbit, isDraft = false): void {
  turn = next;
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
  if (JSON.stringify(read.scene.camera) !== JSON.stringify(scene.camera) || whyNoOrbit(read.scene)) turn = NO_ORBIT;
  scene = read.scene;
  const mode = byId("modes").querySelector<HTMLInputElement>(":checked")?.value as Mode;
  controls.show(scene, mode);
  byId("hint").textContent = whyNoOrbit(scene) ?? "Drag or use the arrow keys to orbit";
  stage.element.classList.toggle("orbits", !whyNoOrbit(scene));
  const shots = planVariants({ scene, sceneText, files: source?.files ?? [], options: controls.options() }, turn, mode);
  latest.run((signal) => draw(shots, isDraft, signal), isDraft);
}

async function draw(shots: Variant[], isDraft: boolean, signal: AbortSignal): Promise<void> {
  const pictures: Picture[] = [];
  try {
    for (const shot of shots) {
      const options = isDraft ? draftOptions(shot, stage.size, shots.length) : shot.options;
      pictures.push(await decodePicture(shot, await render(shot, options, signal)));
      signal.throwIfAborted();
    }
    drawnText = shots[0].sceneText;
    editor.showProblems([]);
    reportFailure("");
    stage.show(pictures, isDraft);
  } catch (error) {
    discard(pictures);
    if (!signal.aborted) showError(error as Error);
  }
}

function showError(error: Error): void {
  const errors = error instanceof ShadelineError ? error.errors : [];
  const problems = errors.map(({ path, message }) => ({ place: path, message, span: findPath(editor.text, path) }));
  showFailure(
    errors.length > 1 ? `The scene has ${errors.length} errors, listed under its JSON.` : error.message,
    problems,
  );
}

function showFailure(message: string, problems: Problem[]): void {
  stage.markStale();
  reportFailure(message);
  editor.showProblems(problems);
}
