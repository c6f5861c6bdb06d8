import type { Aftermath, EchoRange, FoundEcho } from './find-echo.js';

export interface Typing {
  /** The text being edited as it would show, with LF for each Enter. */
  typed: string;
  /** How much of it was typed before this input. */
  earlier: number;
  /** How much of it has come back already. Less than `earlier` if the editor may be behind. */
  shown: number;
  /** Where in it the field on display may begin. */
  beginnings: number[];
  /** The column of its first character, if all of it is on display. */
  indent: number;
  /** It may go on in a second row. */
  mayWrap: boolean;
  /** One key is more often a command than text, and a menu that it repaints is bound to contain that letter. */
  oneKey: boolean;
  shownBefore(text: string): boolean;
}

interface Piece {
  /** Where it stands in the line of output. */
  at: number;
  /** Where it stands in the typed text. */
  from: number;
  length: number;
}

const WORD = /[\p{L}\p{N}]/u;
const LONGEST_PROMPT = 200;
// A piece this long is no coincidence, wherever in the typed text it comes from.
const TELLING_LENGTH = 4;
const NEAR = 1000;

/**
 * A line editor's echo has to be guessed: it may wrap the text, paint the prompt again with a longer piece of it for
 * each key, and paint it all once more at Enter. Text counts as echo only at the start of a line or behind a prompt,
 * and only if the pieces reach the end of what was typed, or are the last thing printed. So a reply that merely quotes
 * the input stays output.
 */
export function findEditorEcho(aftermath: Aftermath, typing: Typing): FoundEcho {
  const { text, repaints } = aftermath;
  const { typed } = typing;
  const lineFeeds = new Set(aftermath.lineFeeds);
  const ranges: EchoRange[] = [];
  let pending: EchoRange[] = [];
  /** How far the painting that is going on has come in the typed text, and how far any has. */
  let reached = typing.shown;
  let furthest = reached;
  let moved = false;
  /** Nothing new has followed the last piece. */
  let pieceIsLast = false;
  const accept = (): void => {
    ranges.push(...pending);
    pending = [];
    furthest = Math.max(furthest, reached);
  };
  for (let start = 0, end = 0; start <= text.length; start = end + 1) {
    end = (text.indexOf('\n', start) + 1 || text.length + 1) - 1;
    const line = text.slice(start, end);
    const column = repaints.get(start);
    const done = furthest >= typed.length;
    moved ||= column !== undefined;
    // Once the editor has finished, only a move back can bring more echo; until then, so can any line of a frame.
    const mayRestart = column !== undefined || (moved && !done && !typed.endsWith('\n'));
    const piece =
      mayRestart || reached < typed.length
        ? bestPiece(line, typing, reached, mayRestart, start > 0 || moved)
        : undefined;
    const inFirstColumn = piece?.at === 0 && (column === 0 || (moved && column === undefined));
    const isResult = inFirstColumn && isResultOfField(piece, reached, typing);
    pieceIsLast &&= moved && (!WORD.test(line) || typing.shownBefore(line));
    if (piece && !isResult) {
      if (done && piece.from < reached - 2) pending = [];
      if (piece.at > 0 && moved) pending.push({ start, end: start + piece.at, kind: 'prompt' });
      // Editors pad a full row with a space before they go to the next.
      const pieceEnd = start + piece.at + piece.length;
      const rest = text.slice(pieceEnd, end).trim();
      pending.push({ start: start + piece.at, end: rest ? pieceEnd : end, kind: 'typed' });
      reached = piece.from + piece.length;
      pieceIsLast = moved ? !WORD.test(rest) : rest === '';
      // The editor has caught up with the earlier keys, and this one need not be text.
      if (reached === typing.earlier && furthest < reached) accept();
    } else if (moved && !typed.includes('\n') && WORD.test(line) && typing.shownBefore(line)) {
      // The rest of a frame, painted again around the line that is being edited.
      pending.push({ start, end: Math.min(text.length, end + 1), kind: 'prompt' });
    } else if (!moved && start === 0 && line.trim() === '' && lineFeeds.has(end) && typed.includes('\n', reached)) {
      // Enter came back before any of the text did, so that was never going to.
      reached = typed.indexOf('\n', reached);
    }
    if (!endsLine(typed, reached)) continue;
    accept();
    const enter = typed.indexOf('\n', reached);
    if (enter >= 0 && lineFeeds.has(end) && ((piece && !isResult) || line.trim() === ''))
      ranges.push({ start: end, end: end + 1, kind: 'typed' });
    if (enter < 0) reached = typed.length;
    else if (lineFeeds.has(end)) reached = enter + 1;
    furthest = Math.max(furthest, reached);
  }
  const complete = furthest >= typed.length;
  if (!complete && pieceIsLast) accept();
  return { ranges, complete, shown: furthest, brokenOff: !complete && pieceIsLast };
}

/**
 * What starts in the first column after Enter, though its field stood behind a prompt, is the program's result. Before
 * Enter, or letter by letter, it is an editor such as less writing over its prompt.
 */
function isResultOfField({ from, length }: Piece, reached: number, typing: Typing): boolean {
  const { typed, beginnings, indent, mayWrap } = typing;
  if (!typed.includes('\n', from)) return false;
  if (beginnings.includes(from) && (from === 0 || from < reached))
    return indent + from > 0 && (from < reached || endsLine(typed, from + length));
  // The end of the line, shown again where no row of it begins, is such a result as the hit of a search.
  return from < reached - 1 && !mayWrap && typed[from - 1] !== '\n';
}

function endsLine(typed: string, offset: number): boolean {
  return /^ *(\n|$)/.test(typed.slice(offset, offset + NEAR));
}

function bestPiece(
  line: string,
  typing: Typing,
  reached: number,
  mayRestart: boolean,
  mayFollowPrompt: boolean,
): Piece | undefined {
  const { typed } = typing;
  // ConPTY sends the blank at the end of a prompt as a move, which only becomes a space with the text after it.
  const indent = line.search(/\S|$/);
  let best: Piece | undefined;
  for (let at = 0; at < Math.min(line.length, mayFollowPrompt ? LONGEST_PROMPT : indent + 1); at++) {
    if (at > 0 && WORD.test(line.charAt(at - 1))) continue;
    for (const from of originsOf(line.slice(at), typing, reached, mayRestart)) {
      let length = 0;
      while (from + length < typed.length && line[at + length] === typed[from + length]) length++;
      const advances = mayRestart || from + length > reached;
      const better = advances && (length > (best?.length ?? 0) || (length === best?.length && at > best.at));
      if (
        !better ||
        line.slice(at, at + length).trim() === '' ||
        !endsLikeEcho(line.slice(at + length), typing, from + length)
      )
        continue;
      if (at <= indent || isBehindPrompt(line.slice(0, at), length, from > 0 && from >= reached - 2, typing))
        best = { at, from, length };
    }
  }
  return best;
}

/** Where in the typed text a piece may begin. At a wrap an editor may paint a character twice, or drop a space. */
function originsOf(candidate: string, typing: Typing, reached: number, mayRestart: boolean): number[] {
  const { typed, earlier, beginnings } = typing;
  const origins = reached > 0 ? [reached, reached - 1, reached + 1] : [0];
  // The keys that have not come back may never do so.
  if (reached < earlier) origins.push(earlier);
  const words = candidate.trimEnd();
  if (words.length >= TELLING_LENGTH && (mayRestart || reached > 0)) {
    const nearby = Math.max(0, reached - (mayRestart ? NEAR : TELLING_LENGTH));
    const found = typed.slice(nearby, reached + TELLING_LENGTH + words.length).lastIndexOf(words);
    if (found >= 0) origins.push(nearby + found);
  }
  return mayRestart ? [...origins, ...beginnings] : origins;
}

function isBehindPrompt(prefix: string, length: number, continues: boolean, { oneKey, shownBefore }: Typing): boolean {
  if (oneKey && length === 1) return false;
  // A continuation prompt, such as `...`, need not have been seen before.
  return shownBefore(prefix) || (continues && !WORD.test(prefix));
}

function endsLikeEcho(rest: string, { typed, earlier, shown }: Typing, reached: number): boolean {
  // A lone key that brought no echo at the time was a command, and "j/k: move" is no late echo of it.
  if (reached === 1 && shown === 0 && earlier > 0) return !WORD.test(rest);
  if (reached < typed.length && typed[reached] !== '\n') return !WORD.test(rest);
  // "yes" is a reply to the key y, not its echo.
  const word = typed.slice(Math.max(0, reached - 3), reached);
  return word.length > 2 || word.startsWith('^') || !WORD.test(rest.charAt(0)) || !WORD.test(word.slice(-1));
}
