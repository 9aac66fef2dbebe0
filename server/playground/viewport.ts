/** Shows the pictures: one, or a comparison in which one is chosen. */
import { byId, element } from "./dom.js";
import { milliseconds } from "./report.js";
import { discard, type Picture } from "./server.js";
import type { Size } from "./variants.js";

export class Viewport {
  readonly element = byId("viewport");
  /** The size of the last picture that was not a draft. */
  size: Size = { width: 512, height: 512 };
  private pictures: Picture[] = [];
  private chosen = 0;

  constructor(private readonly onChoose: (picture: Picture) => void) {}

  markStale(): void {
    this.element.classList.add("stale");
  }

  show(pictures: Picture[], isDraft: boolean): void {
    const labels = (list: Picture[]) => list.map(({ variant }) => variant.label ?? "one").join();
    // Figures are kept where they can be, since one may hold the focus.
    if (labels(pictures) !== labels(this.pictures)) {
      this.element.replaceChildren(...pictures.map(({ variant }, index) => this.figure(variant.label, index)));
      this.chosen = 0;
    }
    if (!isDraft) this.size = { width: pictures[0].image.naturalWidth, height: pictures[0].image.naturalHeight };
    for (const [name, side] of Object.entries(this.size)) this.element.style.setProperty(`--${name}`, String(side));
    for (const [index, { image, variant, timing }] of pictures.entries()) {
      const figure = this.element.children[index];
      image.alt = variant.label ? `Drawn with ${variant.label}` : "The rendered picture";
      figure.querySelector(".frame")?.replaceChildren(image);
      if (!isDraft) figure.querySelector("button span")?.replaceChildren(milliseconds(timing.prepare + timing.render));
    }
    discard(this.pictures);
    this.pictures = pictures;
    this.element.classList.remove("stale");
    if (!isDraft) this.choose(this.chosen);
  }

  private choose(chosen: number): void {
    this.chosen = chosen;
    for (const [index, button] of this.element.querySelectorAll("button").entries()) {
      button.ariaPressed = String(index === chosen);
    }
    this.onChoose(this.pictures[chosen]);
  }

  private figure(label: string | undefined, index: number): HTMLElement {
    const frame = element("div", { className: "frame" });
    if (!label) return element("figure", {}, frame);
    const button = element("button", { type: "button", onclick: () => this.choose(index) }, label, element("span"));
    return element("figure", {}, frame, element("figcaption", {}, button));
  }
}
