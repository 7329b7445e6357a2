// The problem's text as it shows until the editor is loaded.

import { fill, html } from "../widgets/dom.js";
import { shortened } from "../widgets/text.js";
import { hangingIndent } from "./hanging-indent.js";

/** Laying out more than this at once would stall the page. The editor shows it all. */
const MOST = { characters: 20_000, lines: 300 };

export function showPreview(preview: HTMLElement, text: string): void {
  // The editor counts every kind of line end as one character.
  const lines = shortened(text, MOST.characters).split(/\r\n?|\n/);
  if (lines.length > MOST.lines) lines.splice(MOST.lines, Infinity, "…");
  fill(
    preview,
    lines.map((line) => {
      const block = html("span", {}, `${line}\n`);
      // A page's Content-Security-Policy may forbid the attribute, but not the property.
      block.style.cssText = hangingIndent(line);
      return block;
    }),
  );
}

/** The place in the text that was clicked. */
export function offsetOfClick(preview: HTMLElement, { target, clientX, clientY }: MouseEvent): number {
  const shadowRoots = [preview.getRootNode() as ShadowRoot];
  const caret = document.caretPositionFromPoint?.(clientX, clientY, { shadowRoots });
  const inText = caret?.offsetNode instanceof Text;
  const line = inText ? caret.offsetNode.parentNode : target;
  const lines = [...preview.children];
  const before = lines.slice(0, Math.max(0, lines.indexOf(line as Element)));
  return before.reduce((offset, { textContent }) => offset + textContent.length, inText ? caret.offset : 0);
}
