import { plural, quote } from './describe.js';
import { type TerminalWish, type Verdict, within } from './match.js';

/** A terminal at one moment. */
export interface TerminalView {
  title: string;
  cursor: { row: number; col: number; visible: boolean };
  alternateScreen: boolean;
  bells: number;
  clipboard: string;
  /** What the screen's settings have that a shell would not want, each as a clause. */
  leftovers: readonly string[];
  /** The kernel's settings. Undefined where they cannot be seen. */
  mode(): { echo: boolean; canonical: boolean; signals: boolean } | undefined;
}

export function judgeTerminal(wish: TerminalWish, terminal: TerminalView): Verdict {
  if (wish === 'restored') return judgeRestored(terminal);
  const { title, cursor, alternateScreen, bells, clipboard } = terminal;
  const echo = wish.echo === undefined ? undefined : terminal.mode()?.echo;
  if (wish.echo !== undefined && echo === undefined)
    return { holds: false, undecidable: true, instead: "the terminal's echo cannot be seen here" };
  const differs = <T>(wanted: T | undefined, actual: T): boolean => wanted !== undefined && wanted !== actual;
  const isElsewhere = differs(wish.cursor?.row, cursor.row) || differs(wish.cursor?.col, cursor.col);
  return verdictOf([
    differs(wish.title, title) && `the title is ${quote(title)}`,
    isElsewhere && `the cursor is at row ${cursor.row}, column ${cursor.col}`,
    differs(wish.cursor?.visible, cursor.visible) && `the cursor is ${cursor.visible ? 'visible' : 'hidden'}`,
    differs(wish.alternateScreen, alternateScreen) && `the ${alternateScreen ? 'alternate' : 'main'} screen is shown`,
    differs(wish.echo, echo) && `the echo is ${echo ? 'on' : 'off'}`,
    wish.bells !== undefined && !within(bells, wish.bells) && `the bell rang ${plural(bells, 'time')}`,
    differs(wish.clipboard, clipboard) && `the clipboard holds ${quote(clipboard)}`,
  ]);
}

function judgeRestored(terminal: TerminalView): Verdict {
  const mode = terminal.mode();
  const verdict = verdictOf([
    mode?.echo === false && 'the echo is off',
    mode?.canonical === false && 'line mode is off',
    mode?.signals === false && 'Ctrl+C raises no signal',
    ...terminal.leftovers,
  ]);
  const remark = "The terminal's echo, line mode and signals cannot be seen here, so they were not checked.";
  return mode ? verdict : { ...verdict, remark };
}

function verdictOf(faults: (string | false)[]): Verdict {
  const instead = faults.filter(Boolean).join(', ');
  return instead ? { holds: false, instead } : { holds: true };
}
