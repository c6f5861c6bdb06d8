import { askTool } from './children.js';
import type { ProcessEntry, ProcessTable } from './process-table.js';

interface PsEntry extends ProcessEntry {
  /** The command line, followed by the environment. */
  description: string;
  /** The command line alone, which takes a second listing. */
  command(): string;
}

const ROW = /^\s*(\d+)\s+(\d+)\s+(\d+)\s+(\S+)\s+(\S+\s+\S+\s+\d+\s+\S+\s+\d+)\s+(.*)$/gm;
/** What ps prints in place of a control character, or of one outside ASCII. */
const REWRITTEN = /[?\\^]|M-/;

/** For systems with no /proc, such as macOS. */
export const psTable: ProcessTable<PsEntry> = {
  list() {
    const rows = askTool('ps', ['axeww', '-o', 'pid=,ppid=,pgid=,stat=,lstart=,command=']) ?? '';
    let commands: Map<string, string> | undefined;
    return [...rows.matchAll(ROW)]
      .filter(([, , , , state]) => !state?.startsWith('Z'))
      .map(([, pid = '', parent, group, , started = '', description = '']) => ({
        pid: Number(pid),
        parent: Number(parent),
        session: Number(group),
        started,
        description,
        command: () => {
          commands ??= listCommands();
          return commands.get(pid) ?? programOf(description);
        },
      }));
  },
  bearsMark: ({ description }, marker) => description.includes(marker),
  commandOf(entry) {
    const command = entry.command();
    // A secret among rewritten arguments could no longer be masked.
    return REWRITTEN.test(command) ? `${programOf(command)} …` : command;
  },
};

function listCommands(): Map<string, string> {
  const rows = askTool('ps', ['axww', '-o', 'pid=,command=']) ?? '';
  return new Map([...rows.matchAll(/^\s*(\d+) +(.*)$/gm)].map(([, pid = '', command = '']) => [pid, command]));
}

function programOf(command: string): string {
  return command.replace(/ .*/, '');
}
