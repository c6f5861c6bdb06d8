export interface Source {
  /** As the user would name it: a path, a URL or `stdin`. */
  name: string;
  text: string;
  /** The values that the text marks as secret, as written. No excerpt of it may show them. */
  secrets?: string[];
}

/** A stretch of a source, by offsets. */
export interface Span {
  source: Source;
  start: number;
  end: number;
}

/** A place in a file as reports show it. */
export interface Location {
  file: string;
  line: number;
  column: number;
  /** How many characters of the line the place covers. */
  length: number;
  /** The source line; empty for a scenario that was given as an object. */
  text: string;
}

export interface Problem {
  message: string;
  at: Span;
}

/** Thrown by a reader that cannot go on. */
export class SourceError extends Error {
  readonly at: Span;

  constructor(message: string, at: Span) {
    super(message);
    this.at = at;
  }
}

export function startOf(source: Source): Span {
  return { source, start: 0, end: 0 };
}

const lineStartsBySource = new WeakMap<Source, number[]>();

export function locate({ source, start: offset, end }: Span): Location {
  // What is missing at the end of a file is missing after its last text.
  const start = offset < source.text.length ? offset : source.text.trimEnd().length;
  const starts = lineStartsOf(source);
  let low = 0;
  for (let high = starts.length - 1; low < high; ) {
    const middle = Math.ceil((low + high) / 2);
    if ((starts[middle] ?? 0) <= start) low = middle;
    else high = middle - 1;
  }
  const lineStart = starts[low] ?? 0;
  const text = source.text.slice(lineStart, starts[low + 1]).replace(/[\r\n]+$/, '');
  const length = Math.max(1, Math.min(end, lineStart + text.length) - start);
  return { file: source.name, line: low + 1, column: start - lineStart + 1, length, text };
}

/** Whether a span begins at this location. A scenario that was given as an object has no places to tell apart. */
export function isAt(span: Span | undefined, location: Location | undefined): boolean {
  if (!span?.source.text || !location) return false;
  const { file, line, column } = locate(span);
  return file === location.file && line === location.line && column === location.column;
}

function lineStartsOf(source: Source): number[] {
  let starts = lineStartsBySource.get(source);
  if (!starts) {
    starts = [0];
    for (const lineEnd of source.text.matchAll(/\r\n?|\n/g)) starts.push(lineEnd.index + lineEnd[0].length);
    lineStartsBySource.set(source, starts);
  }
  return starts;
}
