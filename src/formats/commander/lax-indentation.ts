const VALUE_START =
  /^( *(?:- +)*)(?:(?:"[^"\n]*"|'[^'\n]*'|[^\s"'#[{][^\n]*?): +)?(?:[&!]\S+ +)*(["'[{]|[|>](?=[-+\d]* *(?:#.*)?\r?$))/;

export interface Reindented {
  text: string;
  /** From an offset in `text` to the one in the original. */
  originalOffset(offset: number): number;
}

/**
 * Go's YAML lets a quoted text or a `[…]` go on in lines that are indented too little, which the standard forbids.
 * This indents those lines, which changes no value.
 */
export function reindent(original: string): Reindented {
  const insertions: { at: number; length: number }[] = [];
  const open = new OpenValue();
  let text = '';
  let padding = 0;
  let blockIndent = Infinity;
  for (const line of original.split(/(?<=\n)/)) {
    if (!open.closed) {
      insertions.push({ at: text.length, length: padding });
      text += ' '.repeat(padding);
      open.scan(line);
    } else if (line.trim() !== '' && line.search(/\S/) <= blockIndent) {
      const [start = '', indent = '', opener = ''] = VALUE_START.exec(line.trimEnd()) ?? [];
      blockIndent = /[|>]/.test(opener) ? line.search(/\S/) : Infinity;
      padding = indent.length + 1;
      if (/["'[{]/.test(opener)) open.scan(line.slice(start.length - 1));
    }
    text += line;
  }
  const addedBefore = (offset: number): number =>
    insertions.reduce((sum, { at, length }) => sum + Math.max(0, Math.min(length, offset - at)), 0);
  return { text, originalOffset: (offset) => offset - addedBefore(offset) };
}

/** Follows quotes and brackets through the lines of one value. */
class OpenValue {
  #quote = '';
  #depth = 0;

  get closed(): boolean {
    return this.#quote === '' && this.#depth === 0;
  }

  scan(line: string): void {
    for (let index = 0; index < line.length; index++) {
      const character = line.charAt(index);
      const startsWord = /^[\s,:[{]?$/.test(line.charAt(index - 1));
      if (this.#quote === '') {
        if (character === '#' && startsWord) return;
        if (`"'`.includes(character) && startsWord) this.#quote = character;
        this.#depth += Number('[{'.includes(character)) - Number(']}'.includes(character));
      } else if (this.#quote === '"' ? character === '\\' : line.startsWith("''", index)) index++;
      else if (character === this.#quote) this.#quote = '';
      if (this.closed) return;
    }
  }
}
