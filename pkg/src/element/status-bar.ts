import { ProblemError } from "../errors.js";
import type { Run } from "./state/run.js";
import type { Session } from "./state/session.js";
import { badge, button } from "./widgets/controls.js";
import { changeDetector, fill, html, setText, type View } from "./widgets/dom.js";
import { duration, messageOf, number, percent, whole } from "./widgets/text.js";

/** How much of the way from a gap of 100% to the one asked for is done. A gap falls by factors, hence the logarithm. */
function shareClosed(gap: number | null, target: number): number {
  if (gap === null || gap >= 1) return 0;
  return Math.min(1, Math.log(gap) / Math.log(Math.min(0.5, Math.max(target, 1e-9))));
}

const HINTS = {
  Ready: "Solve at full speed, or step through the search.",
  Solving: "Stop at any time to keep the best point so far.",
  Paused: "Step, Play or Solve goes on from here.",
  Replay: "The figures are those of the step on show.",
};

function phaseOf(run: Run | null): keyof typeof HINTS {
  if (!run) return "Ready";
  if (!run.searching) return "Replay";
  return run.moving ? "Solving" : "Paused";
}

/** The state of the search in one line, the gap as a bar, and any error. `showFault` opens the editor at a fault. */
export function statusBar(session: Session, showFault: () => void): View {
  const verdict = html("div", { class: "verdict", role: "status" });
  const figures = ["Objective", "Bound", "Gap", "Nodes", "Time"].map((name) => ({ name, value: html("dd") }));
  const bar = html("progress", { max: 1, value: 0, "aria-label": "Gap closed" });
  const alert = html("div", { class: "alert", role: "alert" });
  const [verdictChanged, errorChanged] = [changeDetector(), changeDetector()];
  const line = html(
    "div",
    { class: "status-line" },
    verdict,
    html(
      "dl",
      { class: "figures" },
      figures.map(({ name, value }) => html("div", {}, html("dt", {}, name), value)),
    ),
  );
  return {
    root: html("div", { class: "status" }, html("div", { class: "status-space" }, alert, line), bar),
    update() {
      const { run, model } = session;
      const error = session.error ?? model?.error ?? null;
      const result = run?.atEnd ? run.result : null;
      // An error takes the line's place, so that the editor below does not jump while one types.
      line.classList.toggle("replaced", error !== null);
      const phase = phaseOf(run);
      const hint = session.given === null ? "There is no problem yet." : HINTS[phase];
      if (verdictChanged(result, phase, hint)) {
        fill(
          verdict,
          result ? badge(result.status) : html("span", { class: "badge" }, phase),
          " ",
          html("span", {}, result?.message ?? hint),
        );
      }

      const progress = run?.progress;
      const texts = progress && [
        number(progress.objective, 7),
        number(progress.bound, 7),
        percent(progress.gap),
        whole(progress.nodes),
        duration(progress.seconds),
      ];
      figures.forEach(({ value }, i) => setText(value, texts?.[i] ?? "–"));
      const proven = result !== null && ["optimal", "infeasible", "unbounded"].includes(result.status);
      bar.value = proven ? 1 : shareClosed(progress?.gap ?? null, run?.options.gap ?? 1e-4);
      bar.classList.toggle("proven", proven);

      if (!errorChanged(error)) return;
      const placed =
        error instanceof ProblemError && error === model?.error && model.text !== null && !session.readonly;
      fill(
        alert,
        error !== null && [
          html("span", {}, messageOf(error)),
          placed && button("Show me", showFault, { class: "small" }),
        ],
      );
    },
  };
}
