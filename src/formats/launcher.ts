/** A program's command with a launcher, such as `valgrind -q`, in front. */
export function withLauncher(execute: string, launcher: string | undefined): string;
export function withLauncher(execute: string | string[], launcher: string | undefined): string | string[];
export function withLauncher(execute: string | string[], launcher: string | undefined): string | string[] {
  if (!launcher) return execute;
  if (typeof execute === 'string') return `${launcher} ${execute}`;
  const words = launcher.match(/(?:"[^"]*"|'[^']*'|[^\s"'])+/g) ?? [];
  return [...words.map((word) => word.replace(/"([^"]*)"|'([^']*)'/g, '$1$2')), ...execute];
}

/** A command exactly as `sh -c` runs it, with the shell as its parent. Suites from other tools rely on that. */
export function inPlainShell(command: string): string | string[] {
  return process.platform === 'win32' ? command : ['/bin/sh', '-c', command];
}
