import { locate, type Problem, type Source } from '../scenario/source.js';

type Sign = [RegExp, string];

const NO_BREAK_SPACE: Sign = [
  /[\u00a0\u2007\u202f](?:(?<=(?:^ *-?|:).)|(?=:))/m,
  'this is a no-break space; replace it with an ordinary one',
];
const SIGNS: Sign[] = [
  [/^```.*/m, 'this is a Markdown fence; remove it and the one that closes it'],
  NO_BREAK_SPACE,
  [/[“”‘’](?<=(?:^|[:,[{]) *.)/m, 'this is a typographic quote; replace it with a straight one'],
];

/**
 * Syntax errors, with what copying from a web page or a document has done to the file. On its own line, such damage explains
 * the error better than the parser can.
 */
export function withPasteDamage(source: Source, syntaxProblems: readonly Problem[]): Problem[] {
  const damage = SIGNS.flatMap((sign) => firstOf(sign, source));
  return [...damage, ...syntaxProblems.filter((problem) => !damage.some((found) => shareALine(problem, found)))];
}

/**
 * With a no-break space after the colon, YAML reads `key: value` as one text. The error that follows would not name the
 * cause.
 */
export function noBreakSpaceBehind(source: Source, problems: readonly Problem[]): Problem[] {
  if (problems.length === 0) return [];
  return firstOf(NO_BREAK_SPACE, source).filter((space) => problems.some((problem) => shareALine(problem, space)));
}

function firstOf([sign, message]: Sign, source: Source): Problem[] {
  const found = sign.exec(source.text);
  return found ? [{ message, at: { source, start: found.index, end: found.index + found[0].length } }] : [];
}

function shareALine(one: Problem, other: Problem): boolean {
  return one.at.source === other.at.source && locate(one.at).line === locate(other.at).line;
}
