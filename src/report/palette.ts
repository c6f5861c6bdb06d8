type Paint = (text: string) => string;
export type Palette = Record<'red' | 'green' | 'yellow' | 'cyan' | 'dim' | 'bold', Paint>;

const same: Paint = (text) => text;
export const PLAIN: Palette = { red: same, green: same, yellow: same, cyan: same, dim: same, bold: same };
