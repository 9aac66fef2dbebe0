/** The scene's JSON: a textarea over coloured, numbered lines, and the list of what is wrong in it. */
import { byId, element } from "./dom.js";
import { type Diagnostic, lineAt, type Span } from "./scene-text.js";

const DEBOUNCE_MS = 250;
const MAX_COLOURED_LENGTH = 30_000;
const TOKEN = /("(?:[^"\\]|\\.)*"\s*:?|-?\d[\d.eE+-]*|true|false|null)/;

export class Editor {
  private readonly input = byId<HTMLTextAreaElement>("scene");
  private readonly lines = byId("lines");
  private pause?: ReturnType<typeof setTimeout>;

  constructor(onEdit: () => void) {
    this.input.addEventListener("input", () => {
      this.paint();
      clearTimeout(this.pause);
      this.pause = setTimeout(onEdit, DEBOUNCE_MS);
    });
  }

  get text(): string {
    return this.input.value;
  }

  set text(text: string) {
    clearTimeout(this.pause);
    this.input.value = text;
    this.input.closest(".editor")?.scrollTo(0, 0);
    this.paint();
  }

  showProblems(problems: Diagnostic[]): void {
    for (const line of this.lines.querySelectorAll(".marked")) line.classList.remove("marked");
    for (const { span } of problems) if (span) this.lineOf(span)?.classList.add("marked");
    byId("errors").replaceChildren(...problems.map((problem) => this.item(problem)));
    this.input.ariaInvalid = String(problems.length > 0);
  }

  private item({ place, message, span }: Diagnostic): HTMLElement {
    const onclick = () => this.select(span ?? { offset: 0, length: 0 });
    return element("li", {}, element("button", { type: "button", onclick }, element("code", {}, place), message));
  }

  private select(span: Span): void {
    // Focusing scrolls to the caret, which selecting does not.
    this.input.blur();
    this.input.setSelectionRange(span.offset, span.offset);
    this.input.focus();
    this.input.setSelectionRange(span.offset, span.offset + span.length);
  }

  private lineOf({ offset }: Span): Element | undefined {
    return this.lines.children[lineAt(this.text, offset) - 1];
  }

  private paint(): void {
    const isColoured = this.text.length <= MAX_COLOURED_LENGTH;
    const lines = new DocumentFragment();
    for (const line of this.text.split("\n")) {
      lines.append(element("div", { className: "line" }, ...(isColoured ? line.split(TOKEN).map(colour) : [line])));
    }
    this.lines.replaceChildren(lines);
  }
}

/** Splitting at a captured pattern leaves the tokens at the odd places. */
function colour(piece: string, index: number): Node | string {
  if (index % 2 === 0) return piece;
  const quoted = piece.endsWith(":") ? "key" : "string";
  return element("span", { className: piece.startsWith('"') ? quoted : "literal" }, piece);
}
