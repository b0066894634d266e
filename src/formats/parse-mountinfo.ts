import type { Mount } from '../core/mount.js';
import { callSync } from '../addon/call.js';
import { readMounts } from '../addon/records/mount.js';
import type { ReplyReader } from '../addon/reply.js';
import { describeOddSpace, ODD_SPACES } from './fstab-fields.js';
import { linesOf, readTable, type TableInput } from './input.js';
import type { ProblemList } from './problems.js';
import type { Table } from './table.js';

/** A line of mountinfo. Its unique IDs are null, since the text has none. */
export interface MountinfoEntry extends Mount {
  /** As written, unknown ones too: `['shared:8', 'master:3']`. */
  optionalFields: string[];
}

/** What follows a CR within a name never looks like this, since a name's spaces are escaped. */
const LINE_START = /^\d+ \d+ \d+:\d+ /;

/** Gives a bad line's true fault, if that is a separator other than a space. Lines come in order. */
function separatorFaults(bytes: Buffer): (line: number) => string | undefined {
  const lines = linesOf(bytes);
  return (wanted) => {
    let text = '';
    for (let line = 0; line < wanted;) [text, line] = lines.next().value ?? ['', wanted];
    const oddAt = text.search(ODD_SPACES);
    const remedy = 'mountinfo has one plain space between fields';
    if (oddAt >= 0) return `${describeOddSpace(text, oddAt)}: ${remedy}`;
    return text.includes('\t') ? `the line has a tab: ${remedy}` : undefined;
  };
}

function readReply(
  reader: ReplyReader,
  bytes: Buffer,
  problems: ProblemList,
): Table<MountinfoEntry> {
  const entries = readMounts(reader).map((mount) => {
    const fields = reader.name();
    return Object.assign(mount, { optionalFields: fields === '' ? [] : fields.split(' ') });
  });
  const messages = reader.list(() => reader.latin1());
  const separatorFault = separatorFaults(bytes);
  for (let left = reader.u32(); left > 0; left--) {
    const [line, message = ''] = [reader.u32(), messages[reader.u32()]];
    problems.add({ line, severity: 'error', message: separatorFault(line) ?? message });
  }
  return { entries, problems: problems.inLineOrder() };
}

/**
 * Parses a copy of `/proc/PID/mountinfo`, with the parser that `listMounts()` uses. A bad line is
 * reported, and the rest is read.
 *
 * @throws `RangeError` if the table is over the [limits](tables.md#limits).
 * @example
 * ```js
 * import { parseMountinfo } from 'fsinfo';
 *
 * const { entries } = parseMountinfo('36 25 8:1 / /srv rw shared:7 - ext4 /dev/sda1 rw');
 * console.log(entries[0].source, entries[0].peerGroup); // /dev/sda1 7
 * ```
 */
export function parseMountinfo(input: TableInput): Table<MountinfoEntry> {
  const { bytes, problems } = readTable(input, { lineStart: LINE_START, trimEnd: true });
  return callSync({
    syscall: 'read',
    start: (binding, ticket) => binding.parseMountinfo(ticket, bytes),
    read: (reader) => readReply(reader, bytes, problems),
  });
}
