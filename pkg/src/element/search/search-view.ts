import type { HistoryEntry } from "../../types.js";
import { type Entry, Recording } from "../state/recording.js";
import type { Session } from "../state/session.js";
import { card, choices, field, note } from "../widgets/controls.js";
import { changeDetector, fill, html, onWidthChange, setText, type View } from "../widgets/dom.js";
import { redrawer } from "../widgets/pacing.js";
import { counted, whole } from "../widgets/text.js";
import { historyPlot } from "./history-plot.js";
import { narrate, nodeName } from "./narration.js";
import { nodeDetails, roundsTable } from "./node-details.js";
import { PictureView } from "./picture-view.js";
import { TreeView } from "./tree-view.js";

const NOTHING_RECORDED = new Recording();

/** The tree, its replay, and the selected node in words, numbers and a picture. */
export class SearchView implements View {
  readonly root: HTMLElement;
  readonly #session: Session;
  readonly #tree = new TreeView((entry) => this.#select(entry));
  readonly #picture = new PictureView();
  readonly #slider = html("input", { type: "range", min: 0, "aria-label": "Replay", oninput: () => this.#seek() });
  readonly #position = html("span", { class: "position" });
  readonly #sentence = html("p", { class: "sentence" });
  readonly #heading = html("span");
  readonly #details = html("div", { class: "details" });
  readonly #rounds = html("div", { class: "details" });
  readonly #roundsCard = html("div", { class: "full-width", hidden: true }, card("Rounds of pricing", null, this.#rounds));
  readonly #against = html(
    "select",
    { class: "small", onchange: () => this.update() },
    choices([
      ["time", "time"],
      ["steps", "steps"],
    ]),
  );
  readonly #plot = html("div");
  readonly #detailsChanged = changeDetector();
  readonly #roundsChanged = changeDetector();
  readonly #plotChanged = changeDetector();
  readonly #redraws = [
    redrawer(this.#tree.root, () => this.#showTree()),
    redrawer(this.#details, () => this.#showDetails()),
    redrawer(this.#rounds, () => this.#showRounds()),
    redrawer(this.#plot, () => this.#showPlot()),
    redrawer(this.#picture.root, () => this.#showPicture()),
  ];
  /** The viewer's choice, which holds until they move to another step. */
  #choice: { recording: Recording | undefined; shown: number; entry: Entry } | null = null;

  constructor(session: Session) {
    this.#session = session;
    this.root = html(
      "div",
      { class: "search" },
      html(
        "div",
        { class: "replay" },
        this.#sentence,
        html("div", { class: "scrubber" }, this.#slider, this.#position),
      ),
      this.#tree.root,
      this.#picture.root,
      card(this.#heading, null, this.#details),
      card("Incumbent and bound", field("Against", this.#against), this.#plot),
      this.#roundsCard,
    );
    onWidthChange(this.#plot, () => this.update());
  }

  update(): void {
    const { run } = this.#session;
    const { steps, selected } = this.#place();
    const total = run?.recording.frames.length ?? 0;

    this.#slider.max = String(total);
    this.#slider.value = String(steps);
    this.#slider.disabled = total === 0;
    const position =
      total === 0 ? "No steps yet" : `Step ${whole(steps)}${run?.searching ? "" : ` of ${whole(total)}`}`;
    this.#slider.setAttribute("aria-valuetext", position);
    setText(this.#position, position);
    this.#sentence.setAttribute("aria-live", run?.moving ? "off" : "polite");
    setText(this.#sentence, this.#narration(selected, steps));
    for (const redraw of this.#redraws) redraw();
  }

  /** The tree as the text of an SVG file. `host` must be showing, as this view may not be. */
  treeSvg(title: string, host: ParentNode): string | null {
    this.#showTree();
    return this.#tree.toSvg(title, host);
  }

  /** Where the viewer is: the steps on show, the selected node, and whether it has been searched by then. */
  #place(): { recording: Recording; steps: number; selected: Entry | null; settled: boolean } {
    const { run } = this.#session;
    const recording = run?.recording ?? NOTHING_RECORDED;
    const steps = run?.shown ?? 0;
    const choice = this.#choice;
    let selected: Entry | null = recording.frames[steps - 1]?.entry ?? recording.root;
    if (choice?.recording === recording && (choice.shown === steps || run?.atFullSpeed)) selected = choice.entry;
    else if (run?.atFullSpeed) selected = recording.root;
    return { recording, steps, selected, settled: selected !== null && selected.step <= steps };
  }

  #showTree(): void {
    const { run, model } = this.#session;
    const { recording, steps, selected } = this.#place();
    const finder = recording.best(steps, model?.outline?.maximize ?? false);
    const best = run?.atEnd && run.result?.objective != null ? recording.holding(run.result.values, finder) : finder;
    this.#tree.show(recording, { steps, best, selected });
  }

  #showDetails(): void {
    const { steps, selected, settled } = this.#place();
    if (!this.#detailsChanged(selected?.node, settled)) return;
    setText(this.#heading, selected ? nodeName(selected) : "Node");
    fill(
      this.#details,
      selected
        ? nodeDetails(selected, steps, this.#session.model?.outline?.maximize ?? false)
        : note("Select a node of the tree to see its ranges, rounds and cuts."),
    );
  }

  #showRounds(): void {
    const { selected, settled } = this.#place();
    const rounds = settled ? selected?.node.rounds : undefined;
    if (!this.#roundsChanged(rounds)) return;
    this.#roundsCard.hidden = !rounds?.length;
    fill(this.#rounds, rounds && roundsTable(rounds));
  }

  #showPicture(): void {
    const { run, model } = this.#session;
    const { selected, settled } = this.#place();
    this.#picture.show(model, { entry: selected, settled, result: run?.atEnd ? run.result : null });
  }

  #narration(selected: Entry | null, steps: number): string {
    const { run, model } = this.#session;
    if (!run) return "Each step of the search will be told here.";
    if (!selected)
      return run.searching
        ? "The search is at work on its first step."
        : "This run has no tree to show: it did not branch.";
    const sentence = narrate(
      selected,
      run.recording,
      steps,
      run.result?.method ?? run.options.method,
      model?.outline?.maximize ?? false,
    );
    const recorded = run.recording.entries.size;
    const cut = run.atFullSpeed && recorded >= (run.options.treeLimit ?? 10_000);
    return cut ? `${sentence} Only the first ${counted(recorded, "node")} are drawn.` : sentence;
  }

  #showPlot(): void {
    const { run } = this.#session;
    const width = this.#plot.clientWidth;
    const bySteps = this.#against.value === "steps";
    if (
      width === 0 ||
      !this.#plotChanged(run, run?.result, run?.reports.length, run?.shown, run?.atEnd, width, bySteps)
    )
      return;
    const frames = run?.recording.frames.slice(0, run.result ? undefined : run.shown) ?? [];
    const timed = bySteps ? undefined : (run?.result?.history ?? (run?.atFullSpeed ? run.reports : undefined));
    const history: readonly HistoryEntry[] =
      timed ??
      frames.map(({ progress: { objective, bound, seconds } }, i) => ({
        objective,
        bound,
        seconds: bySteps ? i + 1 : seconds,
      }));
    if (!run || history.length === 0)
      return fill(this.#plot, note("The best value found and the proven bound close in on each other here."));
    const [end, now] = bySteps
      ? [frames.length, run.shown]
      : [run.result?.seconds ?? history[history.length - 1].seconds, run.progress?.seconds ?? 0];
    fill(this.#plot, historyPlot(history, { bySteps, end, now: run.result && !run.atEnd ? now : null }, width));
  }

  #select(entry: Entry): void {
    const { run } = this.#session;
    this.#choice = { recording: run?.recording, shown: run?.shown ?? 0, entry };
    this.update();
  }

  #seek(): void {
    this.#choice = null;
    this.#session.run?.seek(this.#slider.valueAsNumber);
    this.update();
  }
}
