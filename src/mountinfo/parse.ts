import { invalidType } from '../errors/arguments.js';
import type { Mount } from '../mount/mount.js';
import { encodeName } from '../names/bytes.js';
import { callSync } from '../native/call.js';
import { readMounts } from '../native/mount-record.js';
import type { ReplyReader } from '../native/reply.js';
import type { Problem, Table } from '../tables/table.js';

/** A line of mountinfo. Its unique IDs are null, since the text has none. */
export interface MountinfoEntry extends Mount {
  /** As written, unknown ones too: `['shared:8', 'master:3']`. */
  optionalFields: string[];
}

function readTable(reader: ReplyReader): Table<MountinfoEntry> {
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
export function parseMountinfo(input: string | Buffer): Table<MountinfoEntry> {
  if (typeof input !== 'string' && !(input instanceof Uint8Array)) {
    throw invalidType('input', 'a string or a Buffer', input);
  }
  const bytes = typeof input === 'string' ? encodeName(input, 'input') : input;
  return callSync({
    syscall: 'read',
    start: (binding, ticket) => binding.parseMountinfo(ticket, bytes),
    read: readTable,
  });
}
