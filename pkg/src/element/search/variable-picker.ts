import { choices } from "../widgets/controls.js";
import { fill, html } from "../widgets/dom.js";

/** A longer list is slow to lay out, and slower to read. */
const MOST_CHOICES = 100;

let lists = 0;

export interface VariablePicker {
  control: HTMLSelectElement | HTMLInputElement;
  /** Goes beside the control. */
  suggestions?: HTMLDataListElement;
}

/** A list of the variables' `paths` or, where there are many, a box to type one in. Its value is a path. */
export function variablePicker(paths: readonly string[], onPick: (index: number) => void): VariablePicker {
  const options = (some: readonly string[]): HTMLElement[] => choices(some.map((path) => [path, path]));
  if (paths.length <= MOST_CHOICES) {
    const onchange = (): void => onPick(list.selectedIndex);
    const list = html("select", { class: "small", onchange }, options(paths));
    return { control: list };
  }

  const suggestions = html("datalist", { id: `variables-${++lists}` });
  const box = html("input", { class: "small", list: suggestions.id, spellcheck: "false", autocapitalize: "off" });
  box.addEventListener("focus", () => box.select());
  box.addEventListener("input", () => {
    box.setCustomValidity("");
    const typed = box.value.toLowerCase();
    fill(suggestions, options(paths.filter((path) => path.toLowerCase().includes(typed)).slice(0, MOST_CHOICES)));
  });
  box.addEventListener("change", () => {
    const index = paths.indexOf(box.value.trim());
    if (index >= 0) return onPick(index);
    box.setCustomValidity("No variable has this name. Type part of one, and choose from the list.");
    box.reportValidity();
  });
  return { control: box, suggestions };
}
