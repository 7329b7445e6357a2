// What the picture of a node is to show: its two axes, their sample points, and where the other variables are held.

import type { Result, TreeNode } from "../../types.js";
import { linkingVariables, type Outline, type OutlineVariable, valueOf } from "../state/model.js";
import { type Entry, lineage } from "../state/recording.js";
import { padded, type Range } from "../widgets/chart.js";

export interface Scene {
  entry: Entry | null;
  /** Whether the node has been searched, at the step on show. */
  settled: boolean;
  result: Result | null;
}

export const SAMPLES = 97;
const MOST_LEVELS = 25;

/** Two linking variables of the root, as the tree splits those; failing that, two that meet in a constraint. */
export function defaultAxes(outline: Outline): [number, number] {
  const linking = new Set(linkingVariables(outline).keys());
  const isContinuous = (index: number): boolean => outline.variables[index].kind === "continuous";
  const rank = (index: number): number => (linking.has(index) ? 0 : 2) + (isContinuous(index) ? 0 : 3);
  const [root, ...below] = outline.elements;
  const groups = [...below, root].flatMap((element) => element.constraints.map((constraint) => constraint.uses));
  const shared = root.variables.filter((index) => linking.has(index));
  const group = [shared, ...groups].find((uses) => uses.length >= 2) ?? outline.variables.map((_, index) => index);
  const [across, up] = group.toSorted((a, b) => rank(a) - rank(b));
  return [across, up];
}

/** The node's range for a variable: as recorded, or else as its branches left it. */
export function boxSide({ entry, settled }: Scene, variable: OutlineVariable): Range {
  let [low, high] = [variable.min ?? -Infinity, variable.max ?? Infinity];
  for (const each of lineage(entry)) {
    const { ranges, branch } = each.node;
    const recorded =
      (settled || each !== entry) && ranges && Object.hasOwn(ranges, variable.path) ? ranges[variable.path] : [];
    const branched = branch?.variable === variable.path ? branch : null;
    low = Math.max(low, recorded[0] ?? low, branched?.min ?? low);
    high = Math.min(high, recorded[1] ?? high, branched?.max ?? high);
  }
  return [low, high];
}

export function searchedNode({ entry, settled }: Scene): TreeNode | undefined {
  return settled ? entry?.node : undefined;
}

/** A value for every variable, and in words where they come from. */
export function heldPoint(outline: Outline, scene: Scene): { values: number[]; origin: string } {
  const relaxed = searchedNode(scene)?.point;
  const best = scene.result?.objective == null ? undefined : scene.result.values;
  const values = outline.variables.map((variable) => {
    const known = valueOf(relaxed, variable.path) ?? valueOf(best, variable.path);
    if (known !== undefined) return known;
    const [low, high] = boxSide(scene, variable);
    const middle = variable.start ?? (Number.isFinite(low + high) ? (low + high) / 2 : 0);
    const whole = variable.kind === "integer" || variable.kind === "binary";
    return Math.max(low, Math.min(high, whole ? Math.round(middle) : middle));
  });
  const otherwise = best ? "the best point" : "the start or the middle of each range";
  if (!relaxed) return { values, origin: otherwise };
  const whole = Object.keys(relaxed).length === values.length;
  return {
    values,
    origin: whole ? "the relaxation’s point" : `the relaxation’s point where it has a value, else at ${otherwise}`,
  };
}

/** The part of a variable's range to draw: around `box` if one is given, and around `held` where there is no bound. */
export function extentOf(variable: OutlineVariable, held: number, box: Range | null): Range {
  const reach = Math.max(5, 2 * Math.abs(held));
  const [least, most] = box && Number.isFinite(box[1] - box[0]) ? padded(box, 0.3) : [-Infinity, Infinity];
  const [low, high] = [Math.max(least, variable.min ?? held - reach), Math.min(most, variable.max ?? held + reach)];
  return low < high ? [low, high] : padded([low]);
}

export function samples([low, high]: Range): number[] {
  return Array.from({ length: SAMPLES }, (_, i) => low + ((high - low) * i) / (SAMPLES - 1));
}

/** The values that a discrete variable can take, if they are few enough to tell apart. */
export function levelsOf(variable: OutlineVariable, [low, high]: Range): number[] | null {
  if (variable.kind === "continuous") return null;
  const listed = variable.values?.filter((value) => value >= low && value <= high);
  if (listed) return listed.length <= MOST_LEVELS ? listed : null;
  const count = Math.floor(high) - Math.ceil(low) + 1;
  return count <= MOST_LEVELS ? Array.from({ length: count }, (_, i) => Math.ceil(low) + i) : null;
}
