// The build gives this to d3-zoom in place of d3-transition and d3-interpolate. The tree never animates its zoom, and
// those two would bring easings, timers and colour spaces: a tenth of the element's script.

import { selection } from "d3-selection";

export const interpolateZoom = undefined;

export function interrupt<T>(this: T): T {
  return this;
}

selection.prototype.interrupt = interrupt;
