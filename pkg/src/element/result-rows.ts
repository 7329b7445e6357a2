import type { Result, Values } from "../types.js";
import { constraintSizer } from "./constraint-size.js";
import { localName, type Outline, type OutlineElement, rangeText, valueOf } from "./state/model.js";

/** One line of the result, as the table and the CSV file both give it. */
export interface ResultRow {
  /** The element's path; empty at the root. */
  element: string;
  kind: "variable" | "definition" | "constraint";
  name: string;
  /** For a constraint, its slack. */
  value: number | null;
  /** A variable's range, or the expression as written. */
  statement: string;
  state: "" | "active" | "at minimum" | "at maximum";
}

/** The format's own feasibility tolerance, with room for a point that a local solve left just inside. */
const ACTIVE = 1e-5;
/** The same room, as a share of a large bound or term. */
const RELATIVE = 1e-7;

function touches(value: number, bound: number | null): boolean {
  return bound !== null && Math.abs(value - bound) <= RELATIVE * Math.abs(bound) + 1e-9;
}

/** The elements that have something to report; none if there is no point. */
export function reportedElements(result: Result, outline: Outline): OutlineElement[] {
  if (!outline.variables.some(({ path }) => valueOf(result.values, path) !== undefined)) return [];
  return outline.elements.filter((each) => each.variables.length + each.definitions.length + each.constraints.length > 0);
}

export function resultRows(result: Result, outline: Outline, element: OutlineElement): ResultRow[] {
  const rowOf = (kind: ResultRow["kind"], path: string, values: Values, statement: string): ResultRow => {
    const name = localName(path, element.path);
    return { element: element.path, kind, name, value: valueOf(values, path) ?? null, statement, state: "" };
  };
  const variables = element.variables.map((index) => {
    const variable = outline.variables[index];
    const row = rowOf("variable", variable.path, result.values, rangeText(variable));
    if (row.value === null || variable.kind === "binary") return row;
    if (touches(row.value, variable.min)) row.state = "at minimum";
    else if (touches(row.value, variable.max)) row.state = "at maximum";
    return row;
  });
  const definitions = element.definitions.map(({ path, text }) => rowOf("definition", path, result.definitions, text));
  const sizeOf = constraintSizer(result, outline, element);
  const constraints = element.constraints.map(({ path, text, formula }) => {
    const row = rowOf("constraint", path, result.slacks, text);
    if (row.value !== null && row.value <= Math.max(ACTIVE, RELATIVE * sizeOf(formula))) row.state = "active";
    return row;
  });
  return [...variables, ...definitions, ...constraints];
}
