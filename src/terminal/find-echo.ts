/** The output that followed an input, as plain text. */
export interface Aftermath {
  text: string;
  repaints: readonly number[];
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
}

const WORD = /[\p{L}\p{N}]/u;
const LONGEST_PROMPT = 200;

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

/**
 * A line editor's echo is a guess: it may wrap the text, or repaint the prompt with a longer piece of it for each key.
 * Text counts as echo only where a line begins, or behind a prompt that `shownBefore` knows, and only if the pieces
 * add up to a whole typed line. So a reply that merely quotes the input stays output.
 */
export function findEditorEcho(
  aftermath: Aftermath,
  lines: readonly string[],
  shownBefore: (text: string) => boolean,
): FoundEcho {
  const { text, repaints } = aftermath;
  const lineFeeds = new Set(aftermath.lineFeeds);
  const ranges: EchoRange[] = [];
  let pending: EchoRange[] = [];
  let lineIndex = 0;
  let reached = 0;
  let whole = lines[0] === '';
  for (let start = 0; start <= text.length && lineIndex < lines.length; ) {
    const end = (text.indexOf('\n', start) + 1 || text.length + 1) - 1;
    const typed = lines[lineIndex] ?? '';
    const repainting = (repaints[0] ?? Infinity) <= start;
    const mayFollowPrompt = repainting || lineIndex > 0;
    const piece =
      whole && !repainting
        ? undefined
        : bestPiece(text.slice(start, end), typed, reached, mayFollowPrompt ? shownBefore : undefined);
    if (piece) {
      if (piece.at > 0 && repainting) pending.push({ start, end: start + piece.at, kind: 'prompt' });
      // readline pads a full row with a space before it returns to the start of the next.
      const pieceEnd = start + piece.at + piece.length;
      pending.push({ start: start + piece.at, end: text.slice(pieceEnd, end).trim() ? pieceEnd : end, kind: 'typed' });
      reached = piece.from + piece.length;
      whole ||= reached >= typed.trimEnd().length;
    }
    if (whole) {
      ranges.push(...pending);
      pending = [];
    }
    if (whole && lineIndex < lines.length - 1 && lineFeeds.has(end)) {
      if (piece || start === end) ranges.push({ start: end, end: end + 1, kind: 'typed' });
      reached = 0;
      whole = lines[++lineIndex] === '';
      if (whole && lineIndex === lines.length - 1) break;
    }
    start = end + 1;
  }
  return { ranges, complete: whole && lineIndex === lines.length - 1 };
}

interface Piece {
  /** Where it stands in the line of output. */
  at: number;
  /** Where it stands in the typed text. */
  from: number;
  length: number;
}

function bestPiece(
  line: string,
  typed: string,
  reached: number,
  shownBefore?: (text: string) => boolean,
): Piece | undefined {
  // At a wrap an editor may paint a character twice, or drop a space.
  const origins = reached > 0 ? [0, reached, reached - 1, reached + 1] : [0];
  let best: Piece | undefined;
  // ConPTY sends the blank at the end of a prompt as a move, which only becomes a space with the text after it.
  const indent = line.search(/\S|$/);
  for (let at = 0; at < Math.min(line.length, shownBefore ? LONGEST_PROMPT : indent + 1); at++) {
    if (at > 0 && WORD.test(line.charAt(at - 1))) continue;
    for (const from of origins) {
      let length = 0;
      while (from + length < typed.length && line[at + length] === typed[from + length]) length++;
      if (length === 0 || length < (best?.length ?? 0) || !endsLikeEcho(line.slice(at + length), typed, from + length))
        continue;
      if (at <= indent || shownBefore?.(line.slice(0, at))) best = { at, from, length };
    }
  }
  return best;
}

function endsLikeEcho(rest: string, typed: string, reached: number): boolean {
  if (reached < typed.length) return !WORD.test(rest);
  // "yes" is a reply to the key y, not its echo.
  return typed.length > 2 || typed.startsWith('^') || !WORD.test(rest.charAt(0)) || !WORD.test(typed.slice(-1));
}
