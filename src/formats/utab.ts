import { unmangle } from '../options/mangle.js';
import { decodeOptions } from './fstab-fields.js';
import type { TableInput } from './input.js';
import { lineError, type ParsedLine, parseInteger, parseTable, wordsOf } from './lines.js';
import { quote } from './problems.js';
import type { Table } from './table.js';

/** What libmount has noted about one mount, decoded. What the line leaves out is null. */
export interface UtabEntry {
  /** The ID in mountinfo. */
  id: number | null;
  uniqueId: number | null;
  source: string | null;
  mountPoint: string | null;
  root: string | null;
  /** The path that a bind mount was made from. */
  bindSource: string | null;
  /** Private to a mount helper, such as mount.nfs. */
  attributes: string | null;
  /** The options that the kernel never sees, such as `x-foo`, ready for `parseOptions`. */
  options: string | null;
  /** Counted from 1. */
  line: number;
}

const KEYS = ['ID', 'UNIQID', 'SRC', 'TARGET', 'ROOT', 'BINDSRC', 'ATTRS', 'OPTS'];

function parseUtabLine(text: string, line: number): ParsedLine<UtabEntry> {
  if (/^[ \t]*(?:#|$)/.test(text)) return {};
  const values = new Map<string, string>();
  for (const item of wordsOf(text)) {
    const [, key, value = ''] = /^(\w+)=(.*)$/s.exec(item) ?? [];
    if (key === undefined) return lineError(line, `expected KEY=value, not ${quote(item)}`);
    // The first of a repeated key counts.
    if (KEYS.includes(key) && !values.has(key)) values.set(key, value);
  }
  const read = <Value>(key: string, decode: (value: string) => Value): Value | null => {
    const value = values.get(key);
    return value === undefined ? null : decode(value);
  };
  const toId = (value: string): number | null => parseInteger(value, 0, Number.MAX_SAFE_INTEGER);
  for (const key of ['ID', 'UNIQID']) {
    const value = values.get(key);
    if (value !== undefined && toId(value) === null) {
      return lineError(line, `${key} must be a mount's number, not ${quote(value)}`);
    }
  }
  const entry = {
    id: read('ID', toId),
    uniqueId: read('UNIQID', toId),
    source: read('SRC', unmangle),
    mountPoint: read('TARGET', unmangle),
    root: read('ROOT', unmangle),
    bindSource: read('BINDSRC', unmangle),
    attributes: read('ATTRS', unmangle),
    options: read('OPTS', decodeOptions),
    line,
  };
  const namesMount = (entry.id ?? entry.uniqueId ?? entry.source ?? entry.mountPoint) !== null;
  return namesMount ? { entry } : lineError(line, 'expected one of ID, UNIQID, SRC and TARGET');
}

/**
 * Parses utab, where libmount keeps the options that the kernel never sees. A bad line is reported,
 * and the rest is read. Unknown keys are skipped, as the format may grow.
 *
 * @throws `RangeError` if the table is over the [limits](tables.md#limits).
 */
export function parseUtab(input: TableInput): Table<UtabEntry> {
  return parseTable(input, parseUtabLine);
}
