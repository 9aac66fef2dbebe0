/** Shows the details under a picture: its size, timings and warnings, or why there is none. */
import { byId, element } from "./dom.js";
import type { Picture } from "./server.js";

export function milliseconds(time: number): string {
  return time < 1000 ? `${time.toFixed(time < 10 ? 1 : 0)} ms` : `${(time / 1000).toFixed(2)} s`;
}

export function formatOf({ contentType }: Picture): string {
  return contentType.slice("image/".length);
}

export function reportPicture(picture: Picture): void {
  const { image, bytes, timing, warnings, variant } = picture;
  const total = Object.values(timing).reduce((sum, time) => sum + time, 0);
  const facts = [
    variant.label,
    `${image.naturalWidth} × ${image.naturalHeight} ${formatOf(picture).toUpperCase()}`,
    `${Math.ceil(bytes.length / 1000)} kB`,
    variant.files.length > 1 && `${variant.files.length} files`,
  ];
  byId("facts").textContent = facts.filter(Boolean).join(" · ");
  byId("timings").replaceChildren(...Object.entries(timing).map(([name, time]) => timingCell(name, time, total)));
  byId("warnings").replaceChildren(...warnings.map((warning) => element("li", {}, warning)));
  byId("status").textContent = [`Drawn in ${milliseconds(total)}.`, ...warnings].join(" ");
}

export function reportFailure(message: string): void {
  byId("failure").textContent = message;
  if (message) for (const id of ["facts", "warnings", "status"]) byId(id).replaceChildren();
}

function timingCell(name: string, time: number, total: number): HTMLElement {
  const value = element("dd", {}, milliseconds(time));
  value.style.setProperty("--share", `${(100 * time) / (total || 1)}%`);
  return element("div", {}, element("dt", {}, name), value);
}
