// Drawing is done in short pieces, each a task of its own, so that no problem or tree is large enough to stall the page.

import { nextTurn } from "../../engine/turns.js";

/** Laying out what a piece has built takes several times as long again. */
const PIECE_MS = 3;

const waiting: (() => void)[] = [];
let pieceEnd = 0;

function runNext(): void {
  // Asking for a size lays out the last piece now. Left to the next frame, the layouts of many would add up.
  void document.documentElement.offsetWidth;
  nextTurn(() => {
    pieceEnd = performance.now() + PIECE_MS;
    try {
      waiting[0]();
    } finally {
      waiting.shift();
      if (waiting.length > 0) nextTurn(runNext);
    }
  });
}

/** Runs `piece` after those that already wait, from every element of the page. */
export function later(piece: () => void): void {
  if (waiting.push(piece) === 1) nextTurn(runNext);
}

/** Whether the piece that is running should leave the rest of its work to a later one. */
export function isPieceOver(): boolean {
  return performance.now() > pieceEnd;
}

/** To await between the steps of a long computation. */
export async function breather(): Promise<void> {
  if (isPieceOver()) await new Promise<void>(later);
}

export async function mapInPieces<T, U>(items: readonly T[], convert: (item: T) => U): Promise<U[]> {
  const converted = [];
  for (const item of items) {
    await breather();
    converted.push(convert(item));
  }
  return converted;
}

/** Returns a function that asks for `draw` to run later, once however often it is asked. `part` is busy until then. */
export function redrawer(part: Element, draw: () => void): () => void {
  return () => {
    if (part.hasAttribute("aria-busy")) return;
    part.setAttribute("aria-busy", "true");
    later(() => {
      part.removeAttribute("aria-busy");
      draw();
    });
  };
}
