import type { Mount } from '../mount/mount.js';
import { callSync } from '../native/call.js';
import { readMounts } from '../native/mount-record.js';
import type { ReplyReader } from '../native/reply.js';
import { readTable, type TableInput } from '../tables/input.js';
import { inLineOrder } from '../tables/lines.js';
import type { Problem, Table } from '../tables/table.js';

/** A line of mountinfo. Its unique IDs are null, since the text has none. */
export interface MountinfoEntry extends Mount {
  /** As written, unknown ones too: `['shared:8', 'master:3']`. */
  optionalFields: string[];
}

/** What follows a CR within a name never looks like this, since a name's spaces are escaped. */
const LINE_START = /^\d+ \d+ \d+:\d+ /;

function readReply(reader: ReplyReader): Table<MountinfoEntry> {
  const entries = readMounts(reader).map((mount) => {
    const fields = reader.name();
    return Object.assign(mount, { optionalFields: fields === '' ? [] : fields.split(' ') });
  });
  const problems = reader.list((): Problem => ({
    line: reader.u32(),
    severity: 'error',
    message: reader.latin1(),
  }));
  return { entries, problems };
}

/** Parses the text of a `/proc/PID/mountinfo`, with the parser that reads the live one. */
export function parseMountinfo(input: TableInput): Table<MountinfoEntry> {
  const { bytes, problems } = readTable(input, { lineStart: LINE_START, trimEnd: true });
  const parsed = callSync({
    syscall: 'read',
    start: (binding, ticket) => binding.parseMountinfo(ticket, bytes),
    read: readReply,
  });
  return { entries: parsed.entries, problems: inLineOrder(problems.concat(parsed.problems)) };
}
