// One worker against several.

import type { Case } from "./cases.js";
import { race } from "./race.js";
import type { Settings } from "./solvers.js";

const REPEATS = 5;

/** A process's first solve is given apart, since the engine is then using the other cores to optimise the WebAssembly. */
export async function compareWorkers(cases: Case[], count: number, settings: Settings): Promise<void> {
  const variants = [1, count].map((workers) => ({ label: `on ${workers}`, options: { workers } }));
  for (const problem of cases) {
    const [one, many] = (await race(Array<Case>(1 + REPEATS).fill(problem), variants, settings)).values();
    const [first, ...later] = one.map(({ seconds }, run) => seconds / many[run].seconds);
    const median = later.sort((a, b) => a - b)[(REPEATS - 1) / 2];
    const differs = one.some(
      ({ isSolved, objective, nodes }, run) =>
        isSolved && many[run].isSolved && (objective !== many[run].objective || nodes !== many[run].nodes),
    );
    console.log(
      `\n${problem.name}: ${first.toFixed(2)} times as fast in the first solve, and ${median.toFixed(2)} in the median ` +
        `of the next ${REPEATS}; ${differs ? "a different" : "the same"} objective and node count`,
    );
    if (differs) process.exitCode = 1;
  }
}
