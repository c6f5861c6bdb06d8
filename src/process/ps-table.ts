import { askTool } from './children.js';
import type { ProcessEntry, ProcessTable } from './process-table.js';

interface PsEntry extends ProcessEntry {
  /** The command line, followed by the environment. */
  description: string;
}

const ROW = /^\s*(\d+)\s+(\d+)\s+(\d+)\s+(\S+)\s+(\S+\s+\S+\s+\d+\s+\S+\s+\d+)\s+(.*)$/gm;

/** For systems with no /proc, such as macOS. */
export const psTable: ProcessTable<PsEntry> = {
  list() {
    const rows = askTool('ps', ['axeww', '-o', 'pid=,ppid=,pgid=,stat=,lstart=,command=']) ?? '';
    return [...rows.matchAll(ROW)]
      .filter(([, , , , state]) => !state?.startsWith('Z'))
      .map(([, pid, parent, group, , started = '', description = '']) => ({
        pid: Number(pid),
        parent: Number(parent),
        session: Number(group),
        started,
        description,
      }));
  },
  bearsMark: ({ description }, marker) => description.includes(marker),
  commandOf: ({ description }) => description.replace(/ [A-Za-z_]\w*=.*$/, ''),
};
