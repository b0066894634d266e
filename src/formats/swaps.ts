import { INT32_MAX } from '../core/arguments.js';
import { unmangle } from '../options/mangle.js';
import type { TableInput } from './input.js';
import { firstWords, lineError, type ParsedLine, parseInteger, parseTable } from './lines.js';
import { quote } from './problems.js';
import type { Table } from './table.js';

/** One line of /proc/swaps. */
export interface SwapEntry {
  /** The device or file, decoded. The kernel adds ` (deleted)` if its name is gone. */
  source: string;
  /** `partition` or `file`. */
  type: string;
  /** In bytes. */
  size: number;
  /** In bytes. */
  used: number;
  priority: number;
  /** Counted from 1. */
  line: number;
}

const KIB = 1024;

function parseSwapLine(text: string, line: number): ParsedLine<SwapEntry> {
  const fields = firstWords(text, 6);
  const [source = '#', type = '', sizeField = '', usedField = '', priorityField = ''] = fields;
  if (source.startsWith('#') || (source === 'Filename' && type === 'Type')) return {};
  if (fields.length !== 5) {
    const expected = 'five fields (name, type, size, used and priority) between spaces or tabs';
    const count = fields.length > 5 ? 'more' : fields.length;
    return lineError(line, `expected ${expected}, but found ${count} in ${quote(text)}`);
  }
  const size = parseInteger(sizeField, 0, Number.MAX_SAFE_INTEGER / KIB);
  const used = parseInteger(usedField, 0, Number.MAX_SAFE_INTEGER / KIB);
  const priority = parseInteger(priorityField, -INT32_MAX, INT32_MAX);
  if (size === null)
    return lineError(line, `the size must be a count of KiB, not ${quote(sizeField)}`);
  if (used === null)
    return lineError(line, `the use must be a count of KiB, not ${quote(usedField)}`);
  if (priority === null) {
    return lineError(line, `the priority must be a number, not ${quote(priorityField)}`);
  }
  return {
    entry: { source: unmangle(source), type, size: size * KIB, used: used * KIB, priority, line },
  };
}

/**
 * Parses /proc/swaps. A bad line is reported, and the rest is read.
 *
 * @throws `RangeError` if the table is over the [limits](tables.md#limits).
 */
export function parseSwaps(input: TableInput): Table<SwapEntry> {
  return parseTable(input, parseSwapLine);
}
