/** Pointer, touch and arrow keys on the picture, as steps of an orbit. */
import type { Orbit } from "./camera.js";

export interface OrbitListener {
  step(by: Orbit): void;
  /** The pointer or the key was let go, after at least one step. */
  end(): void;
}

const DEGREES_PER_PIXEL = 0.4;
/** An arrow key acts as a drag of this many pixels. */
const KEY_PIXELS = 25;
const ARROWS: Record<string, [x: number, y: number] | undefined> = {
  ArrowLeft: [-KEY_PIXELS, 0],
  ArrowRight: [KEY_PIXELS, 0],
  ArrowUp: [0, -KEY_PIXELS],
  ArrowDown: [0, KEY_PIXELS],
};

export function listenForOrbit(viewport: HTMLElement, listener: OrbitListener): void {
  let last: PointerEvent | undefined;
  let hasMoved = false;
  const move = (x: number, y: number): void => {
    hasMoved = true;
    listener.step({ azimuth: -x * DEGREES_PER_PIXEL, elevation: y * DEGREES_PER_PIXEL });
  };
  const end = (): void => {
    if (hasMoved) listener.end();
    hasMoved = false;
  };

  viewport.addEventListener("pointerdown", (event) => {
    if (last || event.button !== 0 || (event.target as Element).closest("button")) return;
    last = event;
    viewport.setPointerCapture(event.pointerId);
    viewport.classList.add("dragging");
  });
  viewport.addEventListener("pointermove", (event) => {
    if (event.pointerId !== last?.pointerId) return;
    move(event.clientX - last.clientX, event.clientY - last.clientY);
    last = event;
  });
  viewport.addEventListener("lostpointercapture", (event) => {
    if (event.target !== viewport) return;
    last = undefined;
    viewport.classList.remove("dragging");
    end();
  });

  viewport.addEventListener("keydown", (event) => {
    const arrow = ARROWS[event.key];
    if (!arrow || event.altKey || event.ctrlKey || event.metaKey) return;
    event.preventDefault();
    move(...arrow);
  });
  viewport.addEventListener("keyup", end);
  viewport.addEventListener("focusout", end);
}
