import kleur from 'kleur';

type Paint = (text: string) => string;
export type Palette = Record<'red' | 'green' | 'yellow' | 'cyan' | 'dim' | 'bold', Paint>;

const same: Paint = (text) => text;
export const PLAIN: Palette = { red: same, green: same, yellow: same, cyan: same, dim: same, bold: same };

/** Colour follows the stream that is written to, `NO_COLOR` and `FORCE_COLOR`. */
export function paletteFor(isTerminal: boolean): Palette {
  const { NO_COLOR, FORCE_COLOR, TERM } = process.env;
  const forced = FORCE_COLOR !== undefined && FORCE_COLOR !== '' ? FORCE_COLOR !== '0' : undefined;
  kleur.enabled = !NO_COLOR && (forced ?? (isTerminal && TERM !== 'dumb'));
  return kleur.enabled ? kleur : PLAIN;
}
