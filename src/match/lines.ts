// Lines with wildcards, as in a pasted session.

export const WILDCARD = '[...]';

/** The texts between a line's wildcards. A line that is only a wildcard stands for any number of lines. */
export type LinePattern = readonly string[] | 'any lines';

export function patternOf(line: string): LinePattern {
  return line.trim() === WILDCARD ? 'any lines' : line.trimEnd().split(WILDCARD);
}

export function fits(pieces: LinePattern, line: string): boolean {
  if (pieces === 'any lines') return false;
  const [first = '', last = ''] = [pieces[0], pieces.at(-1)];
  if (pieces.length === 1) return line === first;
  // A blank before a wildcard that stands for nothing is a trailing one.
  if (pieces.length === 2 && last === '' && line === first.trimEnd()) return true;
  if (!line.startsWith(first) || !line.endsWith(last)) return false;
  let position = first.length;
  for (const piece of pieces.slice(1, -1)) {
    position = line.indexOf(piece, position) + piece.length;
    if (position < piece.length) return false;
  }
  return position <= line.length - last.length;
}

/** Each index of `patterns` that can come next after these lines, in order. `patterns.length` means that all are met. */
export function placesAfter(patterns: readonly LinePattern[], lines: readonly string[]): number[] {
  const withSkips = (places: number[]): number[] => {
    const all = new Set(places);
    for (const place of all) if (patterns[place] === 'any lines') all.add(place + 1);
    return [...all];
  };
  const advance = (places: number[], line: string): number[] =>
    withSkips(
      places.flatMap((place) => {
        const pattern = patterns[place];
        return pattern === 'any lines' ? place : pattern && fits(pattern, line) ? place + 1 : [];
      }),
    );
  return lines.reduce(advance, withSkips([0])).sort((a, b) => a - b);
}

/** How a pattern or a line fares when the patterns are mended to fit the lines. */
export type Mending = { kind: 'kept' | 'dropped'; pattern: number } | { kind: 'added'; line: number };

const MOST_CELLS = 16_000_000;
// Keeping one more pattern outweighs any number of the smaller differences between these.
const [DROPPING, REPLACING, ADDING] = [1e6, 1e6 - 10, 1];
const [KEEP, ABSORB, DROP, ADD, REPLACE] = [1, 2, 3, 4, 5];

/** The fewest changes that make the patterns fit. A line that differs is replaced, and not left to a wildcard beside it. */
export function mendingsOf(patterns: readonly LinePattern[], lines: readonly string[]): Mending[] {
  const width = lines.length + 1;
  if (patterns.length * width > MOST_CELLS) return coarseMendingsOf(patterns, lines);
  const moves = cheapestMoves(patterns, lines);
  const mendings: Mending[] = [];
  for (let [pattern, line] = [0, 0]; pattern < patterns.length || line < lines.length; ) {
    const move = moves[pattern * width + line];
    if (move === ABSORB || (move === KEEP && patterns[pattern] !== 'any lines')) line++;
    if (move === KEEP) mendings.push({ kind: 'kept', pattern: pattern++ });
    if (move === DROP || move === REPLACE) mendings.push({ kind: 'dropped', pattern: pattern++ });
    if (move === ADD || move === REPLACE) mendings.push({ kind: 'added', line: line++ });
  }
  return mendings;
}

function cheapestMoves(patterns: readonly LinePattern[], lines: readonly string[]): Uint8Array {
  const width = lines.length + 1;
  const moves = new Uint8Array((patterns.length + 1) * width).fill(ADD);
  let below = Float64Array.from({ length: width }, (_, line) => (lines.length - line) * ADDING);
  for (let index = patterns.length - 1; index >= 0; index--) {
    const pattern = patterns[index] as LinePattern;
    const costs = new Float64Array(width).fill(Infinity);
    const offer = (line: number, move: number, cost: number | undefined): void => {
      if (cost === undefined || !(cost < (costs[line] as number))) return;
      costs[line] = cost;
      moves[index * width + line] = move;
    };
    for (let line = lines.length; line >= 0; line--) {
      const [text, down = 0, diagonal = Infinity, right = Infinity] = [
        lines[line],
        below[line],
        below[line + 1],
        costs[line + 1],
      ];
      if (pattern === 'any lines') {
        offer(line, ABSORB, right);
        offer(line, KEEP, down);
        continue;
      }
      if (text !== undefined && fits(pattern, text)) offer(line, KEEP, diagonal);
      else if (text !== undefined) offer(line, REPLACE, diagonal + replacingCost(pattern[0] ?? '', text));
      offer(line, DROP, down + DROPPING);
      offer(line, ADD, right + ADDING);
    }
    below = costs;
  }
  return moves;
}

/** Below the cost of dropping a line, and least for one that begins alike. */
function replacingCost(before: string, after: string): number {
  let same = 0;
  while (same < 20 && same < before.length && before[same] === after[same]) same++;
  return REPLACING - same;
}

function coarseMendingsOf(patterns: readonly LinePattern[], lines: readonly string[]): Mending[] {
  const same = patterns.findIndex((pattern, index) => !fits(pattern, lines[index] ?? '\n'));
  const kept = same < 0 ? patterns.length : same;
  return [
    ...patterns.map((_, pattern): Mending => ({ kind: pattern < kept ? 'kept' : 'dropped', pattern })),
    ...lines.slice(kept).map((_, index): Mending => ({ kind: 'added', line: kept + index })),
  ];
}
