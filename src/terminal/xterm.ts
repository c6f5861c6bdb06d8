import { createRequire } from 'node:module';
import type { IBufferCell, Terminal } from '@xterm/headless';
import { answerMoreQueries } from './queries.js';

// Two attribute bits that nothing here otherwise reads: one is unused, the other is "overline". Being attributes,
// they move with their cell when text scrolls, shifts or reflows, and go when it is erased.
export const BY_PROGRAM = 1 << 31;
export const SINCE_INPUT = 1 << 30;
const STAMPS = BY_PROGRAM | SINCE_INPUT;
const WORDS_PER_CELL = 3;
const BACKGROUND_WORD = 2;

interface InnerBuffer {
  scrollBottom: number;
  lines: { length: number; get(index: number): { _data: Uint32Array } };
}

/** The private parts of xterm that are used. Its version is pinned, and the screen tests cover each. */
interface Core {
  _inputHandler: {
    _curAttrData: { bg: number };
    parse(data: string): void;
    print(data: Uint32Array, start: number, end: number): void;
  };
  buffers: { normal: InnerBuffer; alt: InnerBuffer; active: InnerBuffer };
  coreService: { isCursorHidden: boolean };
  coreMouseService: { activeEncoding: string };
}

/** A headless xterm that parses at once, not on a timer, and stamps each cell with who drew it. */
export class Xterm {
  readonly terminal: Terminal;
  readonly #core: Core;
  #stamp = 0;

  constructor(cols: number, rows: number, reply: (text: string) => void) {
    const require = createRequire(import.meta.url);
    const headless: typeof import('@xterm/headless') = require('@xterm/headless');
    const widths: typeof import('@xterm/addon-unicode11') = require('@xterm/addon-unicode11');
    this.terminal = new headless.Terminal({ cols, rows, scrollback: 0, allowProposedApi: true, logLevel: 'off' });
    this.terminal.loadAddon(new widths.Unicode11Addon());
    this.terminal.unicode.activeVersion = '11';
    this.terminal.onData(reply);
    answerMoreQueries(this.terminal, reply);
    this.#core = (this.terminal as unknown as { _core: Core })._core;
    const handler = this.#core._inputHandler;
    const print = handler.print.bind(handler);
    handler.print = (data, start, end) => {
      handler._curAttrData.bg = (handler._curAttrData.bg & ~STAMPS) | this.#stamp;
      print(data, start, end);
    };
  }

  parse(raw: string, stamp: number): void {
    this.#stamp = stamp;
    this.#core._inputHandler.parse(raw);
  }

  clearStamp(stamp: number): void {
    for (const { lines } of [this.#core.buffers.normal, this.#core.buffers.alt]) {
      for (let row = 0; row < lines.length; row++) {
        const words = lines.get(row)._data;
        for (let word = BACKGROUND_WORD; word < words.length; word += WORDS_PER_CELL)
          words[word] = (words[word] as number) & ~stamp;
      }
    }
  }

  get scrollsToLastRow(): boolean {
    return this.#core.buffers.active.scrollBottom === this.terminal.rows - 1;
  }

  get cursorHidden(): boolean {
    return this.#core.coreService.isCursorHidden;
  }

  get sgrMouse(): boolean {
    return this.#core.coreMouseService.activeEncoding.startsWith('SGR');
  }
}

export function stampOf(cell: IBufferCell): number {
  return (cell as unknown as { bg: number }).bg & STAMPS;
}

/** A value that is equal for cells of the same style. */
export function attributesOf(cell: IBufferCell): number | string {
  const { fg, bg } = cell as unknown as { fg: number; bg: number };
  return (fg | (bg & ~STAMPS)) === 0 ? 0 : `${fg} ${bg & ~STAMPS}`;
}
