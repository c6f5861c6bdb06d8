const MILLISECONDS_PER: Record<string, number> = { ms: 1, s: 1000, m: 60_000, h: 3_600_000 };
const BYTES_PER: Record<string, number> = { '': 1, k: 2 ** 10, m: 2 ** 20, g: 2 ** 30 };

/** Seconds, or a text such as `500ms` or `1m30s`, in milliseconds. Undefined if it is neither. */
export function parseTime(time: number | string): number | undefined {
  if (typeof time === 'number') return time >= 0 && Number.isFinite(time) ? time * 1000 : undefined;
  const text = time.replace(/\s+/g, '');
  if (/^\d*\.?\d+$/.test(text)) return Number(text) * 1000;
  const parts = [...text.matchAll(/(\d+(?:\.\d+)?|\.\d+)(ms|s|m|h)/gy)];
  if (text === '' || parts.map(([part]) => part).join('') !== text) return undefined;
  return parts.reduce((sum, [, amount, unit = 's']) => sum + Number(amount) * (MILLISECONDS_PER[unit] ?? 0), 0);
}

/** Bytes, or a text such as `200MB`. Units are powers of 1024. */
export function parseSize(size: number | string): number | undefined {
  const [, amount, unit = ''] = /^(\d+(?:\.\d+)?) ?([kmg]?)i?b?$/i.exec(String(size)) ?? [];
  const bytes = Math.floor(Number(amount) * (BYTES_PER[unit.toLowerCase()] ?? 0));
  return bytes > 0 ? bytes : undefined;
}
