// `fsinfo busy PATH`
import { readFileSync } from 'node:fs';
import { isShortage } from '../core/shortage.js';
import { type Holder, whyBusy } from '../index.js';
import { type Command, UsageError } from './command.js';
import { nameOf } from './files.js';
import { ID, positive, ROOT, rootOf, targetOf, TIMEOUT } from './options.js';
import { json, printable } from './output/escape.js';
import { outputWidth, print, warn } from './output/streams.js';
import { type Column, table } from './output/table.js';

const options = {
  json: { short: 'J', help: 'print JSON' },
  id: ID,
  root: ROOT,
  timeout: TIMEOUT,
} as const;

const COLUMNS: Column[] = [
  { heading: 'KIND' },
  { heading: 'PID', alignRight: true },
  { heading: 'COMMAND' },
  { heading: 'PATH', cut: 'middle' },
];

/** Null if it has ended. Not its command line, which is in its memory and can hang with it. */
function commandOf({ pid }: Holder): string | null {
  try {
    return pid === null ? null : nameOf(readFileSync(`/proc/${pid}/comm`, 'latin1').slice(0, -1));
  } catch (error) {
    if (isShortage(error)) throw error;
    return null;
  }
}

export const command: Command<typeof options> = {
  name: 'fsinfo busy',
  operands: ['PATH'],
  summary: 'Show what keeps the mount that holds a path from being unmounted.',
  options,
  more: `
Examples:
  umount /mnt/data || fsinfo busy /mnt/data
  fsinfo busy --id 412 --json            # a mount that another covers`,

  async run(given, [path]) {
    if ((path ?? given.id) === undefined) throw new UsageError('a path is needed');
    const timeout = positive('--timeout', given.timeout);
    const root = rootOf(given.root, given.id === undefined);
    const report = await whyBusy(targetOf(path, given.id), { root, timeout });
    // What this command has inherited, such as its directory, ends with it.
    const holders = report.holders
      .filter(({ pid }) => pid !== process.pid)
      .map((holder) => ({ ...holder, command: commandOf(holder) }));
    const { uninspected } = report;
    if (given.json) {
      print([json({ holders, uninspected }, 2)]);
      return 0;
    }

    const rows = holders.map(({ kind, pid, command, path: held }) => ({
      cells: [kind, String(pid ?? '-'), printable(command ?? '-'), printable(held)],
    }));
    print(await table(COLUMNS, rows, { headings: true, width: outputWidth() }));
    if (holders.length === 0) warn('no holder was found');
    if (uninspected.length > 0) {
      const count = uninspected.length === 1 ? '1 process' : `${uninspected.length} processes`;
      warn(`no permission to look into ${count}`);
    }
    return 0;
  },
};
