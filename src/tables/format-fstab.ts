import {
  checkInteger,
  checkOptionKeys,
  checkString,
  INT32_MAX,
  invalidType,
  invalidValue,
} from '../errors/arguments.js';
import { EMPTY_SOURCE, encodeField, encodeOptions } from './fstab-fields.js';
import { countFields, type FstabEntry, KERNEL_LINE, parseFstabLine } from './fstab.js';
import { readLines, type TableInput } from './input.js';
import { splitFields } from './lines.js';

/** An entry to write. Without `options`, `dump` or `pass` it gets `defaults 0 0`. */
export type FstabEntryInit = Pick<FstabEntry, 'source' | 'mountPoint' | 'fsType'> &
  Partial<FstabEntry>;

export interface FormatFstabOptions {
  /** The file that the entries were parsed from, whose comments and spacing are to be kept. */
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
  // The kernel's lines can have an empty source or spaces in their options, which fstab cannot.
  if (KERNEL_LINE.test(text) && splitFields(text).length !== 6) return fields.join(' ');
  const written = text.match(/[ \t]*[^ \t]+/gy) ?? [];
  const count = countFields(splitFields(text));
  const before = withDefaults(toFields(old, 'original'));
  const after = withDefaults(fields);
  const rest = text.slice(written.slice(0, count).join('').length);
  const isChanged = (index: number): boolean => after[index] !== before[index];

  // Fields that the line left out stay out, unless they now say something or a comment follows.
  const lastChanged = after.findLastIndex((_, index) => isChanged(index));
  const needed = fields.length === 3 ? 3 : Math.max(count, 4, lastChanged + 1);
  const edited = after.slice(0, /[^ \t]/.test(rest) ? 6 : needed).map((field, index) => {
    const piece = index < count ? written[index] : undefined;
    if (piece === undefined) return ` ${field}`;
    return isChanged(index) || !piece.isWellFormed()
      ? piece.replace(/[^ \t]+/, () => field)
      : piece;
  });
  return edited.join('') + rest;
}

/** An entry's fields, and the line of the original that it came from, or 0. */
interface Row {
  fields: string[];
  line: number;
}

/**
 * Comments and bad lines stay where they are, and the rows fill the lines of the entries that
 * remain. A new row follows the row before it; after the last old one, it goes to the end.
 */
function editFile(original: TableInput, rows: Row[]): string {
  const { lines, newline, problems } = readLines(original);
  const unread = problems.find(({ severity }) => severity === 'error');
  if (unread) {
    throw invalidValue('options.original', `readable (line ${unread.line})`, unread.message);
  }
  const parsed = lines.map((text, index) => parseFstabLine(text, index + 1));
  const kept = new Set<number>();
  const leading: string[] = [];
  // Each old row, with the new ones that follow it.
  const blocks: string[][] = [];
  for (const { fields, line } of rows) {
    const old = parsed[line - 1];
    if (old?.entry && !kept.has(line)) {
      kept.add(line);
      blocks.push([editLine(old.text, old.entry, fields)]);
    } else {
      (blocks.at(-1) ?? leading).push(fields.join(' '));
    }
  }
  const trailing = blocks.at(-1)?.splice(1) ?? leading.splice(0);
  blocks.reverse();
  const output = parsed.flatMap(({ entry, text }) => {
    if (!entry) return text;
    return kept.has(entry.line) ? leading.splice(0).concat(blocks.pop() ?? []) : [];
  });
  if (trailing.length === 0) return output.join(newline);
  if (output.at(-1) === '') output.pop();
  return output.concat(trailing, '').join(newline);
}

/**
 * Writes entries as an fstab that `parseFstab` and mount(8) read back the same. With `original`,
 * each entry's `line` ties it to its place in that file, and only what has changed is rewritten.
 */
export function formatFstab(
  entries: readonly FstabEntryInit[],
  options: FormatFstabOptions = {},
): string {
  if (!Array.isArray(entries)) throw invalidType('entries', 'an array', entries);
  checkOptionKeys(options, ['original']);
  const rows = Array.from(entries, (entry: FstabEntryInit, index) => ({
    fields: toFields(entry, `entries[${index}]`),
    line: checkInteger(`entries[${index}].line`, entry.line ?? 0, 0, INT32_MAX),
  }));
  return editFile(options.original ?? '', rows);
}
