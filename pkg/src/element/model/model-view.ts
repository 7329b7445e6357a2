import { linkingVariables, type Outline } from "../state/model.js";
import type { Session } from "../state/session.js";
import { isNlFiles } from "../state/source.js";
import { button, card, note } from "../widgets/controls.js";
import { changeDetector, fill, html, onWidthChange, setText, type View } from "../widgets/dom.js";
import { redrawer } from "../widgets/pacing.js";
import { counted, listed, messageOf } from "../widgets/text.js";
import { diagram } from "./diagram.js";
import type { Editor } from "./editor.js";
import { mathematics } from "./mathematics.js";
import { offsetOfClick, showPreview } from "./preview.js";

const KEYS = "Ctrl+Space lists what can be written here. Ctrl+Enter solves.";

function summary(outline: Outline): string {
  const discrete = outline.variables.filter(({ kind }) => kind !== "continuous").length;
  const constraints = outline.elements.reduce((sum, element) => sum + element.constraints.length, 0);
  const linking = [...linkingVariables(outline).keys()].map((index) => outline.variables[index].path);
  const sizes = `${counted(outline.variables.length, "variable")} (${discrete} discrete) and ${counted(constraints, "constraint")}.`;
  return linking.length === 0 ? sizes : `${sizes} Linking, as more than one element uses them: ${listed(linking, 8)}.`;
}

/** The problem's text, and beside it what the solver makes of that: the mathematics and the elements. */
export class ModelView implements View {
  readonly root: HTMLElement;
  readonly #session: Session;
  readonly #preview = html("pre", { role: "group", tabindex: 0, "aria-label": "The problem’s text" });
  readonly #source = html("div", { class: "source" }, this.#preview);
  readonly #edit = button("Edit", () => void this.#startEditing(0), { class: "small" });
  readonly #keys = html("p", { class: "note keys" }, KEYS);
  readonly #warnings = html("ul", { class: "warnings" });
  readonly #stale = html("span", { class: "note" });
  readonly #mathematics = html("div", {
    class: "mathematics",
    role: "group",
    tabindex: 0,
    "aria-label": "Mathematics",
  });
  readonly #diagram = html("div", { class: "stack" });
  readonly #modelChanged = changeDetector();
  readonly #outlineChanged = changeDetector();
  readonly #diagramChanged = changeDetector();
  readonly #redraws = [
    redrawer(this.#source, () => this.#showText()),
    redrawer(this.#mathematics, () => this.#showMathematics()),
    redrawer(this.#diagram, () => this.#showDiagram()),
  ];
  #editor: Editor | null = null;
  /** Stays while the viewer's own typing passes through broken text. */
  #outline: Outline | null = null;
  #typed: string | null = null;

  constructor(session: Session) {
    this.#session = session;
    this.root = html(
      "div",
      { class: "model" },
      card("Problem", this.#edit, this.#source, this.#keys, this.#warnings),
      html(
        "div",
        { class: "stack" },
        card("As mathematics", this.#stale, this.#mathematics),
        card("Elements", null, this.#diagram),
      ),
    );
    this.#preview.addEventListener("click", (event) => void this.#startEditing(offsetOfClick(this.#preview, event)));
    onWidthChange(this.#diagram, () => this.update());
  }

  async showFault(): Promise<void> {
    await this.#startEditing(0);
    const fault = this.#session.model?.faults.at(0);
    if (fault) this.#editor?.focus(fault);
  }

  update(): void {
    const { model, reading } = this.#session;
    const editable = this.#editable();
    if (this.#editor && !editable) {
      this.#editor.destroy();
      this.#editor = null;
      this.#source.append(this.#preview);
    }
    this.#edit.hidden = !editable || this.#editor !== null;
    this.#keys.hidden = this.#editor === null;
    this.#source.classList.toggle("editable", editable);
    if (!reading) {
      this.#outline = model?.outline ?? (model?.text != null && model.text === this.#typed ? this.#outline : null);
      setText(this.#stale, this.#outline && !model?.outline ? "as it was before the error" : "");
    }
    for (const redraw of this.#redraws) redraw();
  }

  #showMathematics(): void {
    const outline = this.#outline;
    if (this.#outlineChanged(outline))
      fill(this.#mathematics, outline ? mathematics(outline) : note("A problem without errors is set out here."));
  }

  #showDiagram(): void {
    const [outline, width] = [this.#outline, this.#diagram.clientWidth];
    if (width > 0 && this.#diagramChanged(outline, width))
      fill(this.#diagram, outline && [diagram(outline, width), note(summary(outline))]);
  }

  #editable(): boolean {
    return !this.#session.readonly && this.#session.model?.text !== null;
  }

  #showText(): void {
    const { model, reading } = this.#session;
    if (reading || !this.#modelChanged(model, this.#editor)) return;
    const text = model ? (model.text ?? "This file is binary, so it has no text to edit.") : "";
    const warnings = model?.faults.filter(({ severity }) => severity === "warning") ?? [];
    fill(
      this.#warnings,
      warnings.slice(0, 5).map(({ path, message }) => html("li", {}, path ? `${path}: ${message}` : message)),
    );
    this.#warnings.hidden = warnings.length === 0;
    if (!this.#editor) return showPreview(this.#preview, text);
    if (text !== this.#typed) this.#editor.setText(text);
    this.#typed = text;
    if (model) this.#editor.mark(model);
  }

  async #startEditing(offset: number): Promise<void> {
    if (!this.#editable()) return;
    try {
      const { Editor } = await import("./editor.js");
      const model = await this.#session.settled();
      if (this.#editor || !this.#editable()) return;
      this.#preview.remove();
      this.#editor = new Editor(this.#source, model?.text ?? "", {
        edited: (text) => {
          this.#typed = text;
          const { given } = this.#session;
          this.#session.edit(isNlFiles(given) && text.startsWith("g") ? { ...given, nl: text } : text);
        },
        solve: () => void this.#session.control((run) => run.finish(), true),
      });
      this.update();
      this.#editor.focus(offset);
    } catch (error) {
      this.#session.fail(new Error(`The editor could not be loaded: ${messageOf(error)}`));
    }
  }
}
