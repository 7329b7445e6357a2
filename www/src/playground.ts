// The playground: one <minlp-solver>, and around it the gallery, the drafts and the share link.
// The address says what is open: #example=ID, #draft=ID or #share=PAYLOAD.

import type { Problem } from "minlp";
import type {} from "minlp/element";
import { deleteDraft, type Draft, keyOf, listDrafts, loadDraft, newDraftId, saveDraft } from "./drafts.js";
import { type Example, GALLERY } from "./gallery.js";
import { decodeLink, encodeLink } from "./links.js";
import { textOf, type Work } from "./work.js";

const BLANK = `{
  "name": "My problem",
  "variables": {
    "x": { "min": 0, "max": 4 },
    "n": { "type": "integer", "min": 0, "max": 5 }
  },
  "sense": "maximize",
  "objective": "x + n",
  "constraints": ["x*n <= 6"]
}
`;

function find<T extends Element = HTMLElement>(selector: string, within: ParentNode = document): T {
  return within.querySelector(selector) as T;
}

const solver = find<HTMLElementTagNameMap["minlp-solver"]>("minlp-solver");
const library = find<HTMLDetailsElement>("#library");
const narrow = matchMedia("(max-width: 1099px)");
/** Where edits are saved. Null while an example or a link is open, so that the first edit starts a new draft. */
let draftId: string | null = null;
let openings = 0;

function tell(text: string, action?: { label: string; run(): void }): void {
  const button = find<HTMLButtonElement>("#notice button");
  find("#notice").classList.toggle("showing", text !== "");
  find("#notice span").textContent = text;
  button.hidden = !action;
  button.textContent = action?.label ?? "";
  button.onclick = () => {
    tell("");
    action?.run();
  };
}

/** A message or a share link is about the problem that was open when it appeared. */
function clearMessages(): void {
  tell("");
  find("#link").hidden = true;
}

function currentWork(): Work | null {
  const given = solver.problem;
  if (given === null) return null;
  const files =
    typeof given === "object" && "nl" in given
      ? { problem: given.nl, col: given.col, row: given.row }
      : { problem: given };
  return { ...(files as Work), method: solver.getAttribute("method"), options: solver.getAttribute("options") };
}

function setAttributes(attributes: Record<string, string | null>): void {
  for (const [name, value] of Object.entries(attributes)) {
    if (value === null) solver.removeAttribute(name);
    else solver.setAttribute(name, value);
  }
}

/** An example runs at once. Somebody's own problem opens on its text, and a family on its form. */
function show({ problem, col, row, method, options }: Work, isExample: boolean): void {
  const view = isExample || textOf(problem)?.includes('"variants":') ? null : "model";
  setAttributes({ method, options, view, autorun: isExample ? "" : null });
  solver.problem = col || row ? { nl: problem as string | Uint8Array, col, row } : problem;
}

function entry(href: string, title: string, remark: string): HTMLElement {
  const item = find<HTMLTemplateElement>("#entry").content.children[0].cloneNode(true) as HTMLElement;
  find<HTMLAnchorElement>("a", item).href = href;
  find("strong", item).textContent = title;
  find("span", item).textContent = remark;
  return item;
}

function draftEntry({ id, name, saved }: Draft): HTMLElement {
  const item = entry(
    `#draft=${id}`,
    name,
    new Date(saved).toLocaleString(undefined, { dateStyle: "medium", timeStyle: "short" }),
  );
  const remove = find<HTMLButtonElement>("button", item);
  remove.hidden = false;
  remove.ariaLabel = `Delete the draft ${name}`;
  remove.onclick = () => {
    const restore = deleteDraft(id);
    if (id === draftId) draftId = null;
    const undo = (): void => {
      restore();
      drawLists();
    };
    tell(`Deleted the draft “${name}”.`, { label: "Undo", run: undo });
    drawLists();
    find("#notice button").focus();
  };
  return item;
}

function drawLists(): void {
  const drafts = listDrafts();
  find("#drafts").hidden = drafts.length === 0;
  find("#drafts ul").replaceChildren(...drafts.map(draftEntry));
  for (const link of library.querySelectorAll("a"))
    link.ariaCurrent = link.hash && link.hash === location.hash ? "page" : null;
}

function save(): void {
  const work = currentWork();
  if (!work) return;
  const id = draftId ?? newDraftId();
  try {
    saveDraft(id, work);
  } catch {
    return tell(
      "This browser will not store the draft: its storage is full or turned off. Use Download to keep your work.",
    );
  }
  if (draftId === null) history.pushState(null, "", `#draft=${id}`);
  draftId = id;
  drawLists();
}

async function fetchExample({ file, heading, method, options, title }: Example): Promise<Work> {
  const response = await fetch(file).catch(() => null);
  if (!response?.ok) throw new Error(`“${title}” could not be loaded. Check your connection.`);
  const content = (await response.json()) as Problem;
  // Twice, so that the heading comes first in the text and also replaces the file's own.
  const problem = { ...heading, ...content, ...heading };
  return { problem, method: method ?? null, options: options ? JSON.stringify(options) : null };
}

async function workAt(kind: string, value: string): Promise<Work> {
  if (kind === "draft") return loadDraft(value);
  if (kind === "share") return decodeLink(value);
  const example = GALLERY.find(({ id }) => kind === "example" && id === value);
  if (!example) throw new Error("This link is damaged, or leads to an example that is not here.");
  return fetchExample(example);
}

function home(): string {
  const latest = listDrafts().at(0);
  return latest ? `#draft=${latest.id}` : `#example=${GALLERY[0].id}`;
}

/** Opens what `address` names. If it cannot, what is open stays; an empty page falls back on the first example. */
async function open(address: string): Promise<void> {
  const opening = ++openings;
  const [kind, value = ""] = address.slice(1).split("=");
  try {
    const work = await workAt(kind, value);
    if (opening !== openings) return;
    draftId = kind === "draft" ? value : null;
    show(work, kind === "example");
  } catch (error) {
    if (opening !== openings) return;
    const first = `#example=${GALLERY[0].id}`;
    const fallsBack = solver.problem === null && address !== first;
    tell(`${(error as Error).message}${fallsBack ? " An example is shown instead." : ""}`);
    if (draftId !== null) history.replaceState(null, "", `#draft=${draftId}`);
    else if (fallsBack) await open(first);
  }
  drawLists();
}

function follow(): void {
  clearMessages();
  if (location.hash.length <= 1) history.replaceState(null, "", home());
  library.open = !narrow.matches;
  void open(location.hash);
}

async function share(): Promise<void> {
  const work = currentWork();
  if (!work) return;
  const input = find<HTMLInputElement>("#link input");
  input.value = new URL(`#share=${await encodeLink(work)}`, location.href).href;
  find("#link").hidden = false;
  input.select();
  const copied = await navigator.clipboard?.writeText(input.value).then(
    () => true,
    () => false,
  );
  const caution = input.value.length > 8000 ? " It is long enough for some mail programs to cut; a file is safer." : "";
  find("#link [role=status]").textContent =
    `${copied ? "Copied." : "Copy this link."} The problem is inside the link, and is sent to no server.${caution}`;
}

solver.addEventListener("change", (event) => {
  const { reason } = (event as CustomEvent<{ reason: string }>).detail;
  find("#link").hidden = true;
  openings++;
  if (reason === "file") {
    clearMessages();
    draftId = null;
    setAttributes({ method: null, options: null });
  }
  // Trying another method on an example is not yet a piece of work.
  if (reason !== "settings" || draftId !== null) save();
});
find("#new").onclick = () => {
  clearMessages();
  openings++;
  draftId = null;
  show({ problem: BLANK, method: null, options: null }, false);
  library.open = !narrow.matches;
  save();
};
find("#share").onclick = () => void share();
find("#skip").onclick = () => solver.shadowRoot?.querySelector<HTMLElement>("button:not([hidden])")?.focus();
addEventListener("hashchange", follow);
addEventListener("storage", ({ key }) => {
  // Another tab has written to this draft. Further edits here go to a new one, so that neither is lost.
  if (draftId !== null && key === keyOf(draftId)) draftId = null;
  drawLists();
});
narrow.addEventListener("change", () => (library.open = !narrow.matches));

find("#gallery").append(...GALLERY.map(({ id, title, lookFor }) => entry(`#example=${id}`, title, lookFor)));
await customElements.whenDefined("minlp-solver");
follow();
