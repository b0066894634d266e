import { INT32_MAX } from '../core/arguments.js';
import { replaceEach } from '../core/long-text.js';
import { unmangle } from '../options/mangle.js';
import { mayHoldSecret } from '../options/secrets.js';
import {
  decodeOptions,
  describeOddSpace,
  EMPTY_SOURCE,
  ODD_SPACES,
  OPEN_QUOTE,
} from './fstab-fields.js';
import type { TableInput } from './input.js';
import { kernelFields } from './kernel-line.js';
import { firstWords, lineError, type ParsedLine, parseInteger, parseTable } from './lines.js';
import { forgiven, quote, withoutQuotations } from './problems.js';
import type { Problem, Table } from './table.js';

/** One line of fstab, mtab or /proc/mounts, decoded. */
export interface FstabEntry {
  /** As written, with any quotes: `LABEL="Old Pics"`. */
  source: string;
  mountPoint: string;
  fsType: string;
  /** Ready for `parseOptions`; empty if the line has none. */
  options: string;
  /** The fifth field, or 0 if the line has none. */
  dump: number;
  /** The sixth field, which orders fsck, or 0 if the line has none. */
  pass: number;
  /** Counted from 1. */
  line: number;
}

/** A line's result, with its text as mount(8) should have it. */
export interface FstabLine extends ParsedLine<FstabEntry> {
  text: string;
}

const SPACE_HINT = 'write a space within a field as \\040';

/** The flags of Android's fs_mgr, which stand where Linux has the dump field. */
const ANDROID_FLAGS =
  /(?:^|,)(?:wait|check|defaults|formattable|latemount|logical|slotselect|first_stage_mount|recoveryonly|avb|voldmanaged|encryptable|fileencryption|zramsize)(?:[,=]|$)/;

/** The likeliest reason why it is not a number. */
function explainFifthField([, , , options = '', fifth = '', sixth]: string[]): string {
  if (options.endsWith(',') || fifth.startsWith(',')) return 'put no space between options';
  // In `/my disk ext4 defaults`, it is the space that has moved `defaults` there.
  const isShifted = fifth.startsWith('defaults') && options !== 'defaults' && /^\w+$/.test(options);
  if (sixth === undefined && ANDROID_FLAGS.test(fifth) && !isShifted) {
    return "these look like the flags of Android's fstab, which mount(8) does not read";
  }
  return mayHoldSecret(options) ? `${SPACE_HINT}, in a password too` : SPACE_HINT;
}

function toEntry(fields: string[], line: number): ParsedLine<FstabEntry> {
  const [
    source = '',
    mountPoint = '',
    fsType = '',
    options = '',
    dumpField = '0',
    passField = '0',
  ] = fields;
  const dump = parseInteger(dumpField, -INT32_MAX, INT32_MAX);
  const pass = parseInteger(passField, -INT32_MAX, INT32_MAX);
  if (dump === null) {
    return lineError(
      line,
      `the fifth field (dump) must be a number, not ${quote(dumpField)}: ${explainFifthField(fields)}`,
    );
  }
  if (pass === null) {
    return lineError(line, `the sixth field (pass) must be a number, not ${quote(passField)}`);
  }
  const entry = {
    source: source === EMPTY_SOURCE ? '' : unmangle(source),
    mountPoint: unmangle(mountPoint),
    fsType: unmangle(fsType),
    options: decodeOptions(options),
    dump,
    pass,
    line,
  };
  const hasNul = fields.some(
    (field, index) => field.includes('\\000') && (index > 0 || entry.source),
  );
  return hasNul ? lineError(line, 'a field holds \\000, and no name can hold a NUL') : { entry };
}

/** The first field of something like `LABEL="Old Pics"`, whose quotes were meant to hold a space. */
function findSplitQuote(fields: string[]): string | undefined {
  return fields.slice(0, 2).find((field, index) => {
    const mark = OPEN_QUOTE.exec(field)?.[0];
    return mark && fields.slice(index + 1).some((later) => later.endsWith(mark));
  });
}

/** What is doubtful in a line that gives an entry. `rest` is what follows its fields. */
function findDoubts(fields: string[], rest: string | undefined, line: number): Problem[] {
  const doubts: Problem[] = [];
  const warn = (message: string): number => doubts.push({ line, severity: 'warning', message });
  if (rest !== undefined && fields.length < 6) {
    doubts.push(forgiven(line, 'a comment follows fewer than six fields', 'give all six'));
  } else if (rest !== undefined && !rest.startsWith('#')) {
    warn(`${quote(rest)} follows the sixth field and is ignored: start a comment with #`);
  }
  const odd = fields.find((field) => !field.isWellFormed());
  if (odd) warn(`${quote(odd)} is not UTF-8 and is taken as bytes: check the file's encoding`);
  if (/^[A-Z]+=[\u2018\u2019\u201c-\u201e]/.test(fields[0] ?? '')) {
    warn('the curly quotes are taken as part of the tag: use straight ones');
  }
  return doubts;
}

/** The six fields, and the word that follows them. */
export const leadingWords = (text: string): string[] => firstWords(text, 7);

/** How many of a line's words are fields: a comment may follow the third. */
export function countFields(words: string[]): number {
  const end = words.findIndex((word, index) => index === 6 || (index > 2 && word.startsWith('#')));
  return end < 0 ? words.length : end;
}

function parseTypedLine(text: string, line: number): ParsedLine<FstabEntry> {
  const words = leadingWords(text);
  if (words[0]?.startsWith('#') ?? true) {
    const message = 'a lone CR does not end this comment, so the rest of the line is ignored';
    return text.includes('\r') ? { problems: [{ line, severity: 'warning', message }] } : {};
  }
  const fields = words.slice(0, countFields(words));
  const split = findSplitQuote(fields);
  if (split)
    return lineError(line, `quotes do not hold a space, after ${quote(split)}: ${SPACE_HINT}`);
  if (fields.length < 3) {
    const expected = 'a source, a mount point and a type, with spaces or tabs between them';
    return lineError(line, `expected ${expected}, but found only ${quote(fields.join(' '))}`);
  }
  const parsed = toEntry(fields, line);
  return parsed.entry
    ? { ...parsed, problems: findDoubts(fields, words[fields.length], line) }
    : parsed;
}

/** An odd space separates fields, unless the line makes sense only with it in a name. */
function parseSavedLine(text: string, line: number): FstabLine {
  const literal = parseTypedLine(text, line);
  const oddAt = text.search(ODD_SPACES);
  if (oddAt < 0 || /(?:^|[ \t])#/.test(text.slice(0, oddAt))) return { ...literal, text };

  const respaced = replaceEach(text, ODD_SPACES, () => ' ');
  const { entry, problems = [] } = parseTypedLine(respaced, line);
  const isSound = literal.entry?.mountPoint.startsWith('/') && literal.problems?.length === 0;
  if (isSound && problems.length > 0) return { ...literal, text };

  const warning = forgiven(line, describeOddSpace(text, oddAt), 'use plain spaces');
  return { entry, problems: [warning, ...problems], text: respaced };
}

/** A slip in a line with a password can put a part of that in any field. */
function keepingSecrets(parsed: FstabLine): FstabLine {
  if (!parsed.problems?.length || !mayHoldSecret(parsed.text.trimStart())) return parsed;
  const problems = parsed.problems.map((it) => ({ ...it, message: withoutQuotations(it.message) }));
  return { ...parsed, problems };
}

/** Parses one line, whether a person or the kernel wrote it. */
export function parseFstabLine(text: string, line: number): FstabLine {
  const fields = kernelFields(text);
  return keepingSecrets(fields ? { ...toEntry(fields, line), text } : parseSavedLine(text, line));
}

/** Whether it is a line of the kernel's that has no six fields: an empty source, or a raw space. */
export function isKernelOnly(text: string): boolean {
  return kernelFields(text) !== undefined && leadingWords(text).length !== 6;
}

/** `parseFstab` for a file that mount(8) is to read, which takes a raw space for the end of a field. */
export function parseFstabForMount(input: TableInput): Table<FstabEntry> {
  return parseTable(input, (text, line) =>
    leadingWords(text).length > 6
      ? keepingSecrets(parseSavedLine(text, line))
      : parseFstabLine(text, line),
  );
}

/**
 * Parses fstab, mtab or /proc/mounts. A bad line is reported, and the rest is read.
 *
 * @throws `RangeError` if the table is over the [limits](tables.md#limits).
 * @example
 * ```js
 * import { parseFstab } from 'fsinfo';
 *
 * const { entries } = parseFstab('LABEL=data /srv/my\\040data ext4 noatime 0 2');
 * console.log(entries[0].mountPoint); // /srv/my data
 * ```
 */
export function parseFstab(input: TableInput): Table<FstabEntry> {
  return parseTable(input, parseFstabLine);
}
