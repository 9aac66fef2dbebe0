/** The options panel. A control that is left alone gives no option, so the scene's own value holds. */
import { ENGINES, ENVIRONMENTS, FORMATS, OVERLAYS, SAMPLES, SHADINGS, TONE_MAPPINGS } from "./choices.js";
import { byId, element } from "./dom.js";
import type { Facts, Options, Scene } from "./sdk.js";

type Choice = [value: unknown, label: string];

interface Control {
  key: keyof Options;
  row: HTMLElement;
  input: HTMLSelectElement | HTMLInputElement;
  value(): unknown;
  reset(): void;
  /** Shows the value that applies while the control is untouched. */
  showOwn(own: unknown): void;
}

const SWITCH: Choice[] = [
  [true, "On"],
  [false, "Off"],
];
const BACKGROUNDS = {
  transparent: "Transparent",
  white: "White",
  "#f3ede2": "Paper",
  "#232a3b": "Slate",
  black: "Black",
  environment: "Environment",
};
const WIDTHS = [128, 256, 512, 1024, 2048];

function makeGroups(): Record<string, Control[]> {
  const overlays = Object.entries(OVERLAYS).map(([name, label]): Choice => [[name], label]);
  const samples = Object.entries(SAMPLES).map(([count, label]): Choice => [Number(count), label]);
  const widths = WIDTHS.map((width): Choice => [width, `${width} px`]);
  return {
    Method: [
      menu("engine", "Engine", Object.entries(ENGINES)),
      menu("shading", "Shading", Object.entries(SHADINGS)),
      menu("overlay", "Overlay", [[[], "None"], ...overlays, [Object.keys(OVERLAYS), "All"]]),
    ],
    Look: [
      menu("environment", "Environment", Object.entries(ENVIRONMENTS)),
      menu("toneMapping", "Tone mapping", Object.entries(TONE_MAPPINGS)),
      exposure(),
      menu("ambientOcclusion", "Occlusion", SWITCH),
      menu("groundShadow", "Ground shadow", SWITCH),
      menu("shadows", "Shadows", SWITCH),
      menu("background", "Background", Object.entries(BACKGROUNDS)),
    ],
    Picture: [
      menu("width", "Width", widths),
      menu("samples", "Samples", samples),
      menu("format", "Format", Object.entries(FORMATS)),
    ],
  };
}

export class Controls {
  private readonly controls: Control[] = [];
  /** Only while the model has several plates. */
  private plate?: { control: Control; group: HTMLElement };

  constructor(onChange: () => void) {
    for (const [title, controls] of Object.entries(makeGroups())) {
      const rows = controls.map(({ row }) => row);
      byId("controls").append(element("fieldset", {}, element("legend", {}, title), ...rows));
      this.controls.push(...controls);
    }
    byId("controls").addEventListener("input", onChange);
    byId("reset-options").addEventListener("click", () => {
      for (const control of this.all) control.reset();
      onChange();
    });
  }

  private get all(): Control[] {
    return this.plate ? [this.plate.control, ...this.controls] : this.controls;
  }

  /** Forgets the plate that was chosen before. */
  offerPlates(plates: Facts["plates"], own?: Scene["plate"]): void {
    this.plate?.group.remove();
    this.plate = undefined;
    if (plates.length < 2) return;
    const choices = plates.map(({ number, name }): Choice => [number, name ? `${number}: ${name}` : `${number}`]);
    const control = menu("plate", "Plate", [...choices, ["all", "All"]]);
    control.showOwn(own);
    this.plate = { control, group: element("fieldset", {}, element("legend", {}, "Project"), control.row) };
    byId("controls").prepend(this.plate.group);
  }

  options(): Options {
    const entries = this.all.map((control) => [control.key, control.value()]);
    return Object.fromEntries(entries.filter(([, value]) => value !== undefined));
  }

  /** `compared` is the option that a comparison sets for itself. */
  show(scene: Scene, compared: string): void {
    for (const control of this.all) {
      control.showOwn(scene[control.key]);
      control.row.classList.toggle("changed", control.value() !== undefined);
      control.input.disabled = control.key === compared;
    }
  }
}

function row(key: string, input: HTMLElement, ...label: (string | Node)[]): HTMLElement {
  input.id = `option-${key}`;
  return element("div", { className: "control" }, element("label", { htmlFor: input.id }, ...label), input);
}

function menu(key: keyof Options, label: string, choices: Choice[]): Control {
  const alone = new Option("Default");
  const input = element("select", {}, alone, ...choices.map(([, text]) => new Option(text)));
  return {
    key,
    input,
    row: row(key, input, label),
    value: () => choices[input.selectedIndex - 1]?.[0],
    reset() {
      input.selectedIndex = 0;
    },
    showOwn(own) {
      const named = choices.find(([value]) => String(value) === String(own))?.[1];
      alone.text = own === undefined ? "Default" : `Scene: ${named ?? (typeof own === "object" ? "custom" : own)}`;
    },
  };
}

/** The slider counts stops, so that halving and doubling are as far from 1. */
function exposure(): Control {
  const input = element("input", { type: "range", min: "-2", max: "2", step: "0.1", value: "0" });
  const readout = element("span", { ariaHidden: "true" });
  let chosen: number | undefined;
  input.addEventListener("input", () => {
    chosen = Number((2 ** input.valueAsNumber).toFixed(2));
  });
  return {
    key: "exposure",
    input,
    row: row("exposure", input, "Exposure ", readout),
    value: () => chosen,
    reset() {
      chosen = undefined;
    },
    showOwn(own) {
      const shown = chosen ?? (typeof own === "number" && own > 0 ? own : 1);
      input.valueAsNumber = Math.log2(shown);
      input.ariaValueText = readout.textContent = `×${shown}`;
    },
  };
}
