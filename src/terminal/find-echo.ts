/** The output that followed an input, as plain text. */
export interface Aftermath {
  text: string;
  /** Offset in the text to column, for each place where writing resumed after a move. */
  repaints: ReadonlyMap<number, number>;
  lineFeeds: readonly number[];
}

export interface EchoRange {
  start: number;
  end: number;
  /** `prompt` is text that was on display before and was painted again in front of the typed text. */
  kind: 'typed' | 'prompt';
}

export interface FoundEcho {
  ranges: EchoRange[];
  /** All of the typed text came back. */
  complete: boolean;
  /** How far into the typed text an editor's echo has come. */
  shown?: number;
  /** The output ends in the middle of the echo, so the rest may follow. */
  brokenOff?: boolean;
}

/** The lines in which a terminal shows this input: control characters as `^C`, and Enter as a line end. */
export function echoLinesOf(input: string): string[] {
  if (input === '\r') return ['', ''];
  if (!/[\x00-\x1f\x7f]/.test(input)) return [input];
  const caret = (control: string): string => `^${String.fromCharCode(control.charCodeAt(0) + 64)}`;
  return input.split(/[\r\n]/).map((line) => line.replace(/[\x00-\x08\x0b-\x1f]/g, caret).replaceAll('\x7f', ''));
}

/** The kernel's echo is exact, though other output can come between its lines. */
export function findKernelEcho({ text }: Aftermath, lines: readonly string[]): FoundEcho {
  const ranges: EchoRange[] = [];
  let position = 0;
  for (const [index, line] of lines.entries()) {
    const expected = index < lines.length - 1 ? `${line}\n` : line;
    const start = text.indexOf(expected, position);
    if (start < 0) return { ranges, complete: false };
    position = start + expected.length;
    ranges.push({ start, end: position, kind: 'typed' });
  }
  return { ranges, complete: true };
}
