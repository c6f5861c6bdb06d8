import { existsSync } from 'node:fs';
import { delimiter, isAbsolute, join } from 'node:path';
import { describe } from 'vitest';

export const LINUX = process.platform === 'linux';

export function findTool(name) {
  const folders = [...process.env.PATH.split(delimiter), '/usr/sbin'];
  return (isAbsolute(name) ? [name] : folders.map((folder) => join(folder, name))).find(existsSync);
}

/**
 * A suite that needs other programs, or conditions given as `{ description: holds }`. Without them it is skipped and
 * says so, unless REQUIRE_TOOLS is set, as CI does.
 */
export function describeWith(needs, title, body) {
  const missing = needs.flatMap((need) =>
    typeof need === 'string' ? (findTool(need) ? [] : need) : Object.keys(need).filter((key) => !need[key]),
  );
  if (missing.length === 0) return describe(title, body);
  const message = `"${title}" needs ${missing.join(', ')}`;
  if (process.env.REQUIRE_TOOLS) throw new Error(message);
  process.stderr.write(`Skipped: ${message}\n`);
  return describe.skip(title, body);
}

export const onUnix = { 'a Unix system': process.platform !== 'win32' };
export const onLinux = { Linux: LINUX };
export const asRoot = { root: process.getuid?.() === 0 };
