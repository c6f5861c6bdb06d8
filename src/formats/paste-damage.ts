import type { Problem, Source } from '../scenario/source.js';

const SIGNS: [RegExp, string][] = [
  [/^```.*/m, 'this is a Markdown fence; remove it and the one that closes it'],
  [/[\u00a0\u2007\u202f](?<=(?:^ *|:).)/m, 'this is a no-break space; replace it with an ordinary one'],
  [/[“”‘’](?<=(?:^|[:,[{]) *.)/m, 'this is a typographic quote; replace it with a straight one'],
];

/** What copying from a web page or a document does to a file. It explains a syntax error better than the parser can. */
export function pasteDamageIn(source: Source): Problem[] {
  return SIGNS.flatMap(([sign, message]) => {
    const found = sign.exec(source.text);
    return found ? [{ message, at: { source, start: found.index, end: found.index + found[0].length } }] : [];
  });
}
