// Control characters, the marks that reorder or break a line, and half a surrogate pair.
const UNSAFE = /[\x00-\x08\x0a-\x1f\x7f-\x9f\u2028\u2029\u202a-\u202e\u2066-\u2069\ufffe\uffff\ud800-\udfff]/gu;
const NAMES: Record<string, string> = { '\n': '\\n', '\r': '\\r', '\x1b': '\\e' };
// GitHub's runner obeys `##[name]` anywhere in a line, also from a container in which nothing tells that it is there.
const LOG_COMMAND = /##\[(?=[a-z][\w-]*[\] ])/gi;

/** One line of someone else's text, with nothing left in it that a terminal or a parser would act on. */
export function printable(text: string): string {
  return withoutLogCommands(text).replace(
    UNSAFE,
    (character) => NAMES[character] ?? `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`,
  );
}

/** The bracket is escaped as JSON would, so a JSON text keeps its meaning. */
export function withoutLogCommands(text: string): string {
  return text.replace(LOG_COMMAND, '##\\u005b');
}

export function printableLines(text: string): string[] {
  return text
    .replace(/\r?\n$/, '')
    .split(/\r?\n/)
    .map(printable);
}

/** For XML and HTML, in text and in attributes. */
export function escapeMarkup(text: string): string {
  const inert = text
    .replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`)
    .replace(LOG_COMMAND, '##&#91;')
    // The runner's other form of command begins a line, and a report may be printed to its log.
    .replace(/^([^\S\n]*)::/gm, '$1&#58;:');
  return inert.split('\n').map(printable).join('\n');
}
