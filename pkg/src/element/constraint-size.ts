// How large a constraint's terms are at a point, which says whether its slack is small: 0.001 is, beside a stress of 1e8.

import type { Result } from "../types.js";
import { type Formula, type Outline, type OutlineElement, scopesOf, valueOf } from "./state/model.js";

/** Those that decide a term's size. A term with any other is left out, which can only make the size smaller. */
const OPERATORS = new Map<string, (...operands: number[]) => number>([
  ["+", (...terms) => terms.reduce((a, b) => a + b)],
  ["-", (a) => -a],
  ["*", (a, b) => a * b],
  ["/", (a, b) => a / b],
  ["^", Math.pow],
  ["sqrt", Math.sqrt],
  ["exp", Math.exp],
  ["abs", Math.abs],
  ["min", Math.min],
  ["max", Math.max],
]);

/** The largest term on each side of the comparisons. */
function sizesOfSides(formula: Formula, valueOfName: (name: string) => number): number[] {
  const sides: number[] = [];
  const stack: number[] = [];
  const endSide = (): unknown => sides.push(Math.max(0, ...stack.splice(0).filter(Number.isFinite).map(Math.abs)));
  for (const token of formula) {
    if (typeof token === "number") stack.push(token);
    else if (typeof token === "string") stack.push(valueOfName(token));
    else if (token[1] === 0) endSide();
    else {
      const operands = stack.splice(-token[1]);
      stack.push(OPERATORS.get(token[0])?.(...operands) ?? NaN);
    }
  }
  endSide();
  return sides;
}

const parameterTables = new WeakMap<Outline, ReadonlyMap<string, Formula | null>>();

/** Every element's, by path. Each element asks, so the table is made once. */
function parametersOf(outline: Outline): ReadonlyMap<string, Formula | null> {
  const table =
    parameterTables.get(outline) ??
    new Map(outline.elements.flatMap((each) => each.parameters).map((each) => [each.path, each.formula]));
  parameterTables.set(outline, table);
  return table;
}

/** Returns a measure for the constraints of `element`: the largest term at the result's point, or 0 if it is unknown. */
export function constraintSizer(
  result: Result,
  outline: Outline,
  element: OutlineElement,
): (formula: Formula | null) => number {
  const scopes = scopesOf(outline, element);
  const parameters = parametersOf(outline);
  const valueAt = (path: string): number | undefined =>
    valueOf(result.values, path) ??
    valueOf(result.definitions, path) ??
    (parameters.has(path) ? Number(parameters.get(path)?.[0]) : undefined);
  const valueOfName = (name: string): number =>
    scopes.map((scope) => valueAt(scope + name)).find((value) => value !== undefined) ?? (name === "pi" ? Math.PI : NaN);

  return (formula) => {
    const sides = sizesOfSides(formula ?? [], valueOfName);
    // A chain's slack may be that of any of its comparisons, so the smallest of them counts.
    return sides.length < 2 ? 0 : Math.min(...sides.slice(1).map((side, i) => Math.max(side, sides[i])));
  };
}
