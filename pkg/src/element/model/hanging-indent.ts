const DEEPEST = 12;

/** The style that makes a wrapped line go on under its own start, so that the nesting of the text can still be read. */
export function hangingIndent(line: string): string {
  const columns = Math.min(DEEPEST, Math.max(0, line.search(/[^ ]/))) + 2;
  return `margin-left: ${columns}ch; text-indent: -${columns}ch`;
}
