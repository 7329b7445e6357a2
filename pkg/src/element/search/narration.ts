import type { Method } from "../../types.js";
import { boundAfter, type Entry, type Recording } from "../state/recording.js";
import { number } from "../widgets/text.js";

export function nodeName(entry: Entry): string {
  return entry.parent ? `Node ${entry.node.id}` : "The root";
}

/** The branch that made a node, as its variable and a condition such as `≤ 2.9`. */
export function branchOf({ node, parent }: Entry): { variable: string; condition: string } | null {
  if (!node.branch) return null;
  const { variable, min, max } = node.branch;
  const [first, second] = parent?.children.length === 2 ? parent.children.map((child) => child.node.branch) : [];
  const sibling = first === node.branch ? second : first;
  // Of two parts of one range, each has only one end that is new.
  const [siblingMin, siblingMax] = sibling?.variable === variable ? [sibling.min, sibling.max] : [];
  let condition = `∈ [${number(min, 4)}, ${number(max, 4)}]`;
  if (min !== null && min === max) condition = `= ${number(min, 4)}`;
  else if (min === null || (max !== null && max <= (siblingMin ?? -Infinity)))
    condition = `≤ ${number(max ?? Infinity, 4)}`;
  else if (max === null || min >= (siblingMax ?? Infinity)) condition = `≥ ${number(min, 4)}`;
  return { variable, condition };
}

export function branchText(entry: Entry): string {
  const branch = branchOf(entry);
  return branch ? `${branch.variable} ${branch.condition}` : "";
}

/** One plain sentence on what the node did and why, as known after `steps` steps. */
export function narrate(
  entry: Entry,
  recording: Recording,
  steps: number,
  method: Method | undefined,
  maximize: boolean,
): string {
  const { node } = entry;
  const subject = node.branch ? `${nodeName(entry)} (${branchText(entry)})` : nodeName(entry);
  const bound = boundAfter(entry, steps);
  if (method === "atc") {
    const end =
      entry.step > steps
        ? ""
        : node.objective === null
          ? "; it found no feasible point"
          : `; it ends at ${number(node.objective)}`;
    return `Target cascading does not branch and has no bound, so it proves nothing${end}.`;
  }
  if (entry.step > steps) {
    return `${subject} is still to be searched${bound === null ? "" : `, with its parent’s bound of ${number(bound)}`}.`;
  }

  // These two solve a node locally, which bounds it only if the problem is convex.
  const local = method === "bb-atc" || method === "nlp-bb";
  const limit = `${local ? "relaxed value" : "bound"}${bound === null ? "" : ` of ${number(bound)}`}`;
  const best = recording.frames[entry.step - 1].progress.objective;
  const found = node.objective === null ? "" : `finds a feasible point worth ${number(node.objective)}`;
  switch (node.outcome) {
    case "infeasible":
      return `${subject} ${local ? "yields" : "holds"} no point that meets every constraint, so it is dropped.`;
    case "dominated": {
      const rival = best === null ? "the best point known" : `the ${number(best)} already found`;
      const isShort = bound !== null && best !== null && number(bound) !== number(best) && bound > best === maximize;
      const fate = entry.parent ? "is dropped" : "needs no branching";
      return `${subject} ${fate}, because its ${limit} ${isShort ? "is within the gap of" : "leaves no room to improve on"} ${rival}.`;
    }
    case "closed":
      return found
        ? `${subject} ${found}, which meets its ${limit}, so it is closed.`
        : `${subject} is closed, because its ${limit} is within the gap of the best point.`;
    default: {
      const parts = entry.children.map(branchText).filter(Boolean);
      const split = parts.length > 0 && parts.length <= 3 ? `it splits into ${parts.join(" and ")}` : "it splits";
      let reason =
        best === null
          ? `has a ${limit} but no feasible point is known`
          : `has a ${limit}, which leaves room to beat ${number(best)}`;
      if (found) reason = `${found}, but its ${limit} leaves room for a better one`;
      if (bound === null && !local) reason = `${found ? `${found} but ` : ""}has no finite bound yet`;
      return `${subject} ${reason}, so ${split}.`;
    }
  }
}
