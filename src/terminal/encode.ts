import type { Modes } from './screen.js';

export interface KeyPress {
  name: string;
  ctrl: boolean;
  alt: boolean;
  shift: boolean;
}

const CURSOR_KEYS: Record<string, string> = { Up: 'A', Down: 'B', Right: 'C', Left: 'D', Home: 'H', End: 'F' };
const LOW_FUNCTION_KEYS: Record<string, string> = { F1: 'P', F2: 'Q', F3: 'R', F4: 'S' };
const NUMBERED_KEYS: Record<string, number> = {
  Insert: 2,
  Delete: 3,
  PageUp: 5,
  PageDown: 6,
  F5: 15,
  F6: 17,
  F7: 18,
  F8: 19,
  F9: 20,
  F10: 21,
  F11: 23,
  F12: 24,
};
const CHARACTER_KEYS: Record<string, string> = {
  Enter: '\r',
  Tab: '\t',
  Escape: '\x1b',
  Backspace: '\x7f',
  Space: ' ',
};
const ODD_CONTROLS: Record<string, string> = { ' ': '\0', '?': '\x7f', '/': '\x1f', '\x7f': '\b' };
const MOUSE_BUTTONS = { left: 0, middle: 1, right: 2, up: 64, down: 65 };
// Beyond this the old mouse encoding needs bytes that are not UTF-8.
const LAST_LEGACY_CELL = 95;

/** The bytes that xterm sends for a key. `modes` is only called for the keys that depend on it. */
export function encodeKey({ name, ctrl, alt, shift }: KeyPress, modes: () => Modes): string {
  const modifier = 1 + (shift ? 1 : 0) + (alt ? 2 : 0) + (ctrl ? 4 : 0);
  const letter = CURSOR_KEYS[name] ?? LOW_FUNCTION_KEYS[name];
  if (letter && modifier > 1) return `\x1b[1;${modifier}${letter}`;
  if (letter) return `\x1b${name in LOW_FUNCTION_KEYS || modes().applicationCursor ? 'O' : '['}${letter}`;
  const number = NUMBERED_KEYS[name];
  if (number) return `\x1b[${number}${modifier > 1 ? `;${modifier}` : ''}~`;
  if (name === 'Tab' && shift) return '\x1b[Z';
  const character = CHARACTER_KEYS[name] ?? (shift ? name.toUpperCase() : name);
  const controlled = ODD_CONTROLS[character] ?? String.fromCharCode(character.charCodeAt(0) & 0x1f);
  return (alt ? '\x1b' : '') + (ctrl ? controlled : character);
}

/** Ctrl+C, Ctrl+\ and Ctrl+Z. */
export function raisesSignal(bytes: string): boolean {
  return bytes === '\x03' || bytes === '\x1c' || bytes === '\x1a';
}

/** A terminal pastes line ends as Enter. */
export function encodePaste(text: string, { bracketedPaste }: Modes): string {
  const typed = text.replace(/\r?\n/g, '\r');
  // An end mark inside the text would turn the rest into keys.
  return bracketedPaste ? `\x1b[200~${typed.replaceAll('\x1b[201~', '')}\x1b[201~` : typed;
}

/** A press and, for a button, its release. The cell counts from 1. Undefined if the encoding cannot reach it. */
export function encodeMouse(
  action: keyof typeof MOUSE_BUTTONS,
  { row, col }: { row: number; col: number },
  modes: Modes,
): string[] | undefined {
  const button = MOUSE_BUTTONS[action];
  const released = button < MOUSE_BUTTONS.up && modes.mouse !== 'x10';
  if (modes.sgrMouse) return (released ? ['M', 'm'] : ['M']).map((final) => `\x1b[<${button};${col};${row}${final}`);
  if (Math.max(row, col) > LAST_LEGACY_CELL) return undefined;
  return (released ? [button, 3] : [button]).map(
    (code) => `\x1b[M${String.fromCharCode(code + 32, col + 32, row + 32)}`,
  );
}
