import type { Result } from "../types.js";
import { resultCsv, resultJson } from "./result-files.js";
import type { Model } from "./state/model.js";
import type { Session } from "./state/session.js";
import type { Given } from "./state/source.js";
import { button, enable, menu } from "./widgets/controls.js";
import { html, type View } from "./widgets/dom.js";

function save(model: Model, suffix: string, type: string, parts: BlobPart[]): void {
  const stem =
    model.title
      .replace(/[^\p{L}\p{N}_]+/gu, "-")
      .replace(/^-|-$/g, "")
      .slice(0, 60)
      .toLowerCase() || "problem";
  const href = URL.createObjectURL(new Blob(parts, { type }));
  html("a", { href, download: stem + suffix }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

/** One problem's file, or an `.nl` file with the `.col` and `.row` files that name its parts. */
async function readFiles(files: File[]): Promise<Given> {
  const [col, row] = [/\.col$/i, /\.row$/i].map((ending) => files.find(({ name }) => ending.test(name)));
  const [main, ...extra] = files.filter((file) => file !== col && file !== row);
  if (!main || extra.length > 0)
    throw new Error("Open one problem at a time: a JSON file, or an .nl file with its .col and .row files.");
  const buffer = await main
    .arrayBuffer()
    .catch(() => Promise.reject(new Error(`${main.name} could not be read. Is it a folder?`)));
  const bytes = new Uint8Array(buffer);
  return col || row ? { nl: bytes, col: await col?.text(), row: await row?.text() } : bytes;
}

/** Opening a file, by button or by dropping it on `dropZone`, and the downloads. */
export function fileTools(session: Session, dropZone: HTMLElement, treeSvg: (title: string) => string | null): View {
  const open = (files: FileList | null): void => {
    if (!files?.length) return;
    readFiles([...files]).then(
      (given) => session.edit(given, "file"),
      (error) => session.fail(error),
    );
  };
  const picker = html("input", {
    type: "file",
    hidden: true,
    multiple: true,
    accept: ".json,.jsonc,.txt,.nl,.col,.row",
  });
  picker.addEventListener("change", () => {
    open(picker.files);
    picker.value = "";
  });
  // Capturing, or the editor would paste the file's text at the cursor.
  for (const type of ["dragover", "dragleave", "drop"] as const) {
    const listener = (event: DragEvent): void => {
      if (session.readonly || !event.dataTransfer?.types.includes("Files")) return;
      event.preventDefault();
      event.stopPropagation();
      dropZone.classList.toggle("dropping", type === "dragover");
      if (type === "drop") open(event.dataTransfer.files);
    };
    dropZone.addEventListener(type, listener, { capture: true });
  }

  const item = (label: string, write: (model: Model, result: Result | null) => unknown): HTMLButtonElement =>
    button(label, () => {
      void session.settled().then((model) => model && write(model, session.run?.result ?? null));
      downloads.open = false;
      downloads.querySelector("summary")?.focus();
    });
  const problem = item("Problem", (model) =>
    save(model, `.${model.format}`, "application/octet-stream", [model.file as BlobPart]),
  );
  const json = item("Result (JSON)", async (model, result) => {
    if (result) save(model, "-result.json", "application/json", await resultJson(result));
  });
  const csv = item("Result (CSV)", async (model, result) => {
    const { title, outline } = model;
    if (result && outline) save(model, "-result.csv", "text/csv", await resultCsv(title, result, outline));
  });
  const tree = item("Tree (SVG)", (model) => save(model, "-tree.svg", "image/svg+xml", [treeSvg(model.title) ?? ""]));
  const downloads = menu("Download", problem, json, csv, tree);
  const opener = button("Open file", () => picker.click());
  return {
    root: html("div", { class: "tools" }, opener, picker, downloads),
    update() {
      opener.hidden = session.readonly;
      enable(problem, session.given !== null);
      for (const each of [json, csv]) enable(each, Boolean(session.run?.result));
      enable(tree, Boolean(session.run?.recording.root));
    },
  };
}
