import {
  checkInteger,
  checkOptionKeys,
  checkString,
  INT32_MAX,
  invalidType,
  invalidValue,
} from '../core/arguments.js';
import { TextBuilder } from '../core/long-text.js';
import { EMPTY_SOURCE, encodeField, encodeOptions } from './fstab-fields.js';
import {
  countFields,
  type FstabEntry,
  isKernelOnly,
  leadingWords,
  parseFstabLine,
} from './fstab.js';
import { linesOf, readTable, type TableInput } from './input.js';

/** An entry to write. Without `options`, `dump` or `pass` it gets `defaults 0 0`. */
export type FstabEntryInit = Pick<FstabEntry, 'source' | 'mountPoint' | 'fsType'> &
  Partial<FstabEntry>;

export interface FormatFstabOptions {
  /**
   * The file that the entries were parsed from. Its comments and spacing are kept: each entry's
   * `line` ties it to its place, and only the fields that have changed are rewritten.
   */
  original?: TableInput | undefined;
}

function checkText(name: string, value: unknown, mayBeEmpty: boolean): string {
  const text = checkString(name, value);
  if (text === '' && !mayBeEmpty) throw invalidValue(name, 'a string that is not empty', text);
  if (text.includes('\0')) throw invalidValue(name, 'a string without NUL', text);
  return text;
}

/** The six fields as they are written, or the first three if the others say nothing. */
function toFields(entry: unknown, name: string): string[] {
  if (typeof entry !== 'object' || entry === null) throw invalidType(name, 'an object', entry);
  const given = entry as Partial<Record<keyof FstabEntry, unknown>>;
  const names = [
    encodeField(checkText(`${name}.source`, given.source, true)) || EMPTY_SOURCE,
    encodeField(checkText(`${name}.mountPoint`, given.mountPoint, false)),
    encodeField(checkText(`${name}.fsType`, given.fsType, false)),
  ];
  const options = encodeOptions(checkText(`${name}.options`, given.options ?? 'defaults', true));
  if (options.includes('\\000')) throw invalidValue(`${name}.options`, 'free of \\000', options);
  const dump = checkInteger(`${name}.dump`, given.dump ?? 0, -INT32_MAX, INT32_MAX);
  const pass = checkInteger(`${name}.pass`, given.pass ?? 0, -INT32_MAX, INT32_MAX);
  if (options === '' && dump === 0 && pass === 0) return names;
  return [...names, options || 'defaults', String(dump), String(pass)];
}

const withDefaults = (fields: string[]): string[] =>
  fields.length === 3 ? [...fields, 'defaults', '0', '0'] : fields;

/** Rewrites the fields of a line that have changed, between the same blanks. */
function editLine(text: string, old: FstabEntry, fields: string[]): string {
  if (isKernelOnly(text)) return fields.join(' ');
  const count = countFields(leadingWords(text));
  const fieldsEnd = new RegExp(`^(?:[ \\t]*[^ \\t]+){${count}}`).exec(text)?.[0].length ?? 0;
  const written = text.slice(0, fieldsEnd).match(/[ \t]*[^ \t]+/g) ?? [];
  const before = withDefaults(toFields(old, 'original'));
  const after = withDefaults(fields);
  const rest = text.slice(fieldsEnd);
  const isChanged = (index: number): boolean => after[index] !== before[index];

  // Fields that the line left out stay out, unless they now say something or a comment follows.
  const lastChanged = after.findLastIndex((_, index) => isChanged(index));
  const needed = fields.length === 3 ? 3 : Math.max(count, 4, lastChanged + 1);
  const edited = after.slice(0, /[^ \t]/.test(rest) ? 6 : needed).map((field, index) => {
    const piece = written[index];
    if (piece === undefined) return ` ${field}`;
    return isChanged(index) || !piece.isWellFormed()
      ? piece.replace(/[^ \t]+/, () => field)
      : piece;
  });
  return edited.join('') + rest;
}

/** A line to write. */
interface Row {
  /** Its fields, with one space between them until `editRows` has given it back its blanks. */
  text: string;
  /** The line of the original that it came from, or 0. */
  line: number;
}

/** Rewrites the first row from each entry of the original in that line's manner, and gives those. */
function editRows(original: Buffer, rows: readonly Row[]): Map<number, Row> {
  const firstFrom = new Map<number, Row>();
  for (const row of rows) if (!firstFrom.has(row.line)) firstFrom.set(row.line, row);
  const kept = new Map<number, Row>();
  for (const [text, line] of linesOf(original)) {
    const row = firstFrom.get(line);
    const old = row && parseFstabLine(text, line);
    if (!row || !old?.entry) continue;
    row.text = editLine(old.text, old.entry, row.text.split(' '));
    kept.set(line, row);
  }
  return kept;
}

/**
 * Comments and bad lines stay where they are, and the rows fill the lines of the entries that
 * remain. A new row follows the row before it; after the last old one, it goes to the end.
 */
function* editedLines(original: Buffer, rows: readonly Row[]): Generator<string> {
  const kept = editRows(original, rows);
  const isOld = (row: Row): boolean => kept.get(row.line) === row;
  const trailingFrom = rows.findLastIndex(isOld) + 1;
  let next = 0;
  /** The next old row with the new ones that follow it, and at first those before it. */
  function* nextBlock(): Generator<string> {
    for (let hasOld = false, row; next < trailingFrom && (row = rows[next]); next++) {
      if (hasOld && isOld(row)) return;
      hasOld ||= isOld(row);
      yield row.text;
    }
  }

  // An empty line waits, since the last may only stand for the end of the line before it.
  let holdsEmpty = false;
  for (const [text, line] of linesOf(original)) {
    const other = kept.has(line) ? undefined : parseFstabLine(text, line);
    if (other?.entry) continue;
    if (holdsEmpty) yield '';
    holdsEmpty = other?.text === '';
    if (!other) yield* nextBlock();
    else if (!holdsEmpty) yield other.text;
  }
  for (const { text } of rows.slice(trailingFrom)) yield text;
  if (holdsEmpty || trailingFrom < rows.length) yield '';
}

function editFile(original: TableInput, rows: readonly Row[]): string {
  const { bytes, newline, problems } = readTable(original);
  const unread = problems.inLineOrder().find(({ severity }) => severity === 'error');
  if (unread) {
    throw invalidValue('options.original', `readable (line ${unread.line})`, unread.message);
  }
  const file = new TextBuilder();
  let separator = '';
  for (const text of editedLines(bytes, rows)) {
    file.add(separator + text);
    separator = newline;
  }
  return file.toString();
}

/**
 * Writes entries as an fstab that `parseFstab()` and mount(8) read back the same, or [edits an
 * existing one](tables.md#writing-and-editing-fstab).
 *
 * @param entries - In the order in which they are to stand.
 * @returns The text of the whole file.
 * @example
 * ```js
 * import { formatFstab } from 'fsinfo';
 *
 * formatFstab([{ source: 'tmpfs', mountPoint: '/my cache', fsType: 'tmpfs' }]);
 * // 'tmpfs /my\\040cache tmpfs defaults 0 0\n'
 * ```
 */
export function formatFstab(
  entries: readonly FstabEntryInit[],
  options: FormatFstabOptions = {},
): string {
  if (!Array.isArray(entries)) throw invalidType('entries', 'an array', entries);
  checkOptionKeys(options, ['original']);
  const rows = Array.from(entries, (entry: FstabEntryInit, index) => ({
    text: toFields(entry, `entries[${index}]`).join(' '),
    line: checkInteger(`entries[${index}].line`, entry.line ?? 0, 0, INT32_MAX),
  }));
  return editFile(options.original ?? '', rows);
}
