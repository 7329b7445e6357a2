import type { Block, Cut, Round, TreeNode, Values } from "../../types.js";
import { localName } from "../state/model.js";
import { boundAfter, type Entry, lineage } from "../state/recording.js";
import { note, paged, row, scroller, table } from "../widgets/controls.js";
import { type Child, html } from "../widgets/dom.js";
import { interval, listed, number } from "../widgets/text.js";
import { branchText } from "./narration.js";

const PAGE = 12;

function assignments(values: Values, block = ""): string {
  const noise = 1e-10 * Object.values(values).reduce((largest, value) => Math.max(largest, Math.abs(value)), 0);
  const text = ([path, value]: [string, number]): string =>
    `${localName(path, block)}\u00a0=\u00a0${number(Math.abs(value) < noise ? 0 : value, 5)}`;
  return listed(Object.entries(values), 10, text);
}

function figures(node: TreeNode): HTMLElement {
  const entries: [string, number | null | undefined][] = [
    ["Bound", node.bound],
    ["Lagrangian bound", node.lagrangianBound],
    [node.relaxationBoundWithoutCuts == null ? "Relaxation" : "Relaxation with cuts", node.relaxationBound],
    ["Relaxation without cuts", node.relaxationBoundWithoutCuts],
    ["Feasible point", node.objective],
  ];
  const known = entries.filter(([, value]) => value != null);
  return html(
    "dl",
    { class: "figures" },
    known.map(([name, value]) => html("div", {}, html("dt", {}, name), html("dd", {}, number(value)))),
  );
}

/** Those that are not 0, unless there is only one. */
function prices({ name, multipliers }: Block): string {
  const entries = Object.entries(multipliers);
  return (
    assignments(Object.fromEntries(entries.filter(([, price]) => price !== 0 || entries.length === 1)), name) || "all 0"
  );
}

/** Each round's multipliers and block solutions. */
export function roundsTable(all: readonly Round[]): Child {
  const lines = all.flatMap((round, index) => {
    const blocks: (Block | undefined)[] = round.blocks?.length ? round.blocks : [undefined];
    return blocks.map((block, i) => ({ round, index, block, first: i === 0 }));
  });
  const draw = ({ round, index, block, first }: (typeof lines)[number]): HTMLElement =>
    row(
      [
        first ? `${index + 1}${round.kept ? "" : ", discarded"}` : html("span", { class: "unseen" }, String(index + 1)),
        block && block.name,
        block && prices(block),
        block && assignments(block.values, block.name),
        block && number(block.bound, 5),
        first && html("strong", {}, number(round.bound, 5)),
      ],
      { class: `${first ? "" : "continued"} ${round.kept ? "" : "faded"}` },
    );
  const headings = ["Round", "Block", "Multipliers", "Solution", "Bound", "Sum"];
  return table("Rounds", headings, paged(lines, PAGE, draw, headings.length));
}

function cut({ block, multipliers, bound }: Cut, maximize: boolean): HTMLElement {
  const priced = Object.entries(multipliers).filter(([, price]) => price !== 0);
  const terms = priced.map(([path, price]) => ` ${price < 0 ? "−" : "+"} ${number(Math.abs(price), 5)}\u00a0${path}`);
  const objective = [html("i", {}, "f"), html("sub", {}, block)];
  return html(
    "div",
    { class: "cut-text" },
    objective,
    terms.join(""),
    ` ${maximize ? "≤" : "≥"}\u00a0${number(bound, 5)}`,
  );
}

function ranges({ node, parent }: Entry): Child {
  const paths = Object.keys(node.ranges ?? node.point ?? {});
  if (paths.length === 0) return null;
  const draw = (path: string): HTMLElement => {
    const [range, before] = [node.ranges?.[path], parent?.node.ranges?.[path]];
    const text = range ? interval(...range) : "–";
    const narrowed = before && text !== interval(...before);
    return row([path, narrowed ? html("strong", {}, text) : text, number(node.point?.[path], 5)]);
  };
  return table("Ranges", ["Variable", "Range", "Relaxation’s point"], paged(paths, 50, draw, 3));
}

/** What a node knew and did, as of `steps` steps. */
export function nodeDetails(entry: Entry, steps: number, maximize: boolean): Child {
  const { node } = entry;
  const cuts = node.cuts ?? [];
  const branches = lineage(entry).map(branchText).filter(Boolean).reverse();
  const origin =
    branches.length > 0 && note(`Branches: ${branches.length > 12 ? "…, " : ""}${branches.slice(-12).join(", ")}`);
  if (entry.step > steps)
    return [origin, note(`Not searched yet. Its bound so far: ${number(boundAfter(entry, steps))}.`)];
  return [
    figures(node),
    origin,
    ranges(entry) ?? note("No ranges were recorded for this node."),
    cuts.length > 0 && [
      html("h4", {}, "Cuts ", html("span", { class: "note" }, "(", html("i", {}, "f"), " is a block’s own objective)")),
      scroller(
        "Cuts",
        html(
          "div",
          { class: "cuts" },
          paged(cuts, PAGE, (each) => cut(each, maximize)),
        ),
      ),
    ],
  ];
}
