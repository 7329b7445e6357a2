import { svg } from "../widgets/dom.js";
import { shortened } from "../widgets/text.js";
import { drawTree, type Layout, type Marks, OUTCOMES, ROOMY, shape } from "./tree-drawing.js";

const STYLES = ["fill", "stroke", "stroke-width", "stroke-dasharray", "stroke-linejoin"];
const TEXT_STYLES = [...STYLES, "font-size", "font-weight", "text-anchor", "paint-order"];
const NOT_XML = /[^\t\n\r\u0020-\ud7ff\ue000-\ufffd\u{10000}-\u{10ffff}]/gu;

/**
 * Copies the style sheet's values into attributes, which is all that slide and drawing programs read. One part of each
 * kind is put inside `host` for a moment, to learn them.
 */
function inlineStyles(picture: SVGElement, host: ParentNode): void {
  const parts = [...picture.querySelectorAll("path, circle, rect, text")];
  const kindOf = (part: Element): string => `${part.tagName} ${part.classList}`;
  const kinds = new Map(parts.map((part) => [kindOf(part), part]));
  const sampler = svg("svg", { class: "exported" });
  host.append(sampler);
  const styles = new Map<string, string[][]>();
  for (const [kind, part] of kinds) {
    const computed = getComputedStyle(sampler.appendChild(part.cloneNode() as Element));
    const names = part.tagName === "text" ? TEXT_STYLES : STYLES;
    styles.set(
      kind,
      names.map((name) => [name, computed.getPropertyValue(name)]),
    );
  }
  sampler.remove();
  for (const part of parts) for (const [name, value] of styles.get(kindOf(part)) ?? []) part.setAttribute(name, value);
}

/** The tree as an SVG file with every label, in the light theme. */
export function exportTree(title: string, layout: Layout, marks: Marks, host: ParentNode): string {
  const width = Math.max(520, ROOMY.column * (layout.width + 1.5));
  const height = ROOMY.row * layout.depth + 180;
  const projection = {
    ...ROOMY,
    margin: 0.75 * ROOMY.column,
    left: (width - ROOMY.column * layout.width) / 2,
    top: 72,
  };
  const name = title.replace(NOT_XML, "");
  const picture = svg(
    "svg",
    {
      width,
      height,
      viewBox: `0 0 ${width} ${height}`,
      "font-family": "Helvetica, Arial, sans-serif",
    },
    svg("title", {}, name),
    svg("rect", { class: "paper", width, height }),
    svg("text", { class: "caption", x: 20, y: 30 }, shortened(name, Math.floor(width / 9))),
    drawTree(layout, projection, marks),
    OUTCOMES.map((outcome, i) =>
      svg(
        "g",
        { transform: `translate(${28 + 100 * i} ${height - 22})` },
        shape(outcome, 0.6),
        svg("text", { class: "tick", x: 13, y: 4 }, outcome),
      ),
    ),
  );
  for (const halo of picture.querySelectorAll(".halo")) halo.remove();
  inlineStyles(picture, host);
  return new XMLSerializer().serializeToString(picture);
}
