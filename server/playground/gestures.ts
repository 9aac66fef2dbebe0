/** Pointer, touch and arrow keys on the picture, as steps of a turn. */
import type { Orbit } from "./camera.js";

export interface OrbitListener {
  step(by: Orbit): void;
  /** The pointer or the key was let go, after at least one step. */
  end(): void;
}

const DEGREES_A_PIXEL = 0.4;
/** An arrow key acts as a drag of this many pixels. */
const KEY_PIXELS = 25;
const ARROWS: Record<string, [x: number, y: number] | undefined> = {
  ArrowLeft: [-KEY_PIXELS, 0],
  ArrowRight: [KEY_PIXELS, 0],
  ArrowUp: [0, -KEY_PIXELS],
  ArrowDown: [0, KEY_PIXELS],
};

export function listenForOrbit(stage: HTMLElement, listener: OrbitListener): void {
  let last: PointerEvent | undefined;
  let hasMoved = false;
  const move = (x: number, y: number): void => {
    hasMoved = true;
    listener.step({ azimuth: -x * DEGREES_A_PIXEL, elevation: y * DEGREES_A_PIXEL });
  };
  const end = (): void => {
    if (hasMoved) listener.end();
    hasMoved = false;
  };

  stage.addEventListener("pointerdown", (event) => {
    if (last || event.button !== 0 || (event.target as Element).closest("button")) return;
    last = event;
    stage.setPointerCapture(event.pointerId);
    stage.classList.add("dragging");
  });
  stage.addEventListener("pointermove", (event) => {
    if (event.pointerId !== last?.pointerId) return;
    move(event.clientX - last.clientX, event.clientY - last.clientY);
    last = event;
  });
  stage.addEventListener("lostpointercapture", (event) => {
    if (event.target !== stage) return;
    last = undefined;
    stage.classList.remove("dragging");
    end();
  });

  stage.addEventListener("keydown", (event) => {
    const arrow = ARROWS[event.key];
    if (!arrow || event.altKey || event.ctrlKey || event.metaKey) return;
    event.preventDefault();
    move(...arrow);
  });
  stage.addEventListener("keyup", end);
  stage.addEventListener("focusout", end);
}
