// The one place where a table, however it was saved, becomes clean lines.
import { invalidType, outOfRange } from '../core/arguments.js';
import { decodeLatin1Name, encodeName } from '../core/names.js';
import { replaceEach } from '../core/long-text.js';
import { forgiven, ProblemList } from './problems.js';

/** The contents of a table's file. Prefer the bytes: a name need not be UTF-8, nor the file. */
export type TableInput = string | Uint8Array;

const MAX_TABLE_BYTES = 128 * 2 ** 20;
const MAX_LINE_BYTES = 4 * 2 ** 20;
const MAX_LINES = 1_000_000;

const LF = 0x0a;
const CR = 0x0d;
const SPACE = 0x20;
const TAB = 0x09;

/** What the parser of a stricter format than fstab asks for. */
interface LineRules {
  /** How every line starts, which tells a CR that ends a line from one in a name. */
  lineStart?: RegExp;
  /** Whether to drop spaces and tabs at the end of a line. */
  trimEnd?: boolean;
}

function checkSize(size: number): void {
  if (size > MAX_TABLE_BYTES) throw outOfRange('input', 'at most 128 MiB in size', size);
}

export function toBytes(input: unknown): Buffer {
  if (typeof input === 'string') {
    checkSize(input.length);
    return toBytes(encodeName(input, 'input'));
  }
  if (!ArrayBuffer.isView(input)) throw invalidType('input', 'a string or a Buffer', input);
  checkSize(input.byteLength);
  return Buffer.from(input.buffer, input.byteOffset, input.byteLength);
}

/** Known by a byte-order mark, or by the zeros in the ASCII that every table starts with. */
function detectEncoding(bytes: Buffer): 'UTF-8' | 'UTF-16LE' | 'UTF-16BE' | 'UTF-32' {
  const start = bytes.toString('latin1', 0, 4);
  if (/^(?:(?:\xff\xfe|[^\0]\0)\0\0|\0\0(?:\xfe\xff|\0[^\0]))/.test(start)) return 'UTF-32';
  if (/^(?:\xff\xfe|[^\0]\0[^\0]\0)/.test(start)) return 'UTF-16LE';
  return /^(?:\xfe\xff|\0[^\0]\0[^\0])/.test(start) ? 'UTF-16BE' : 'UTF-8';
}

/** Half a character becomes a NUL, so that its line is reported as damaged. */
function fromUtf16(bytes: Buffer, bigEndian: boolean): Buffer {
  const odd = bytes.length % 2;
  const units = Buffer.from(bytes.subarray(0, bytes.length - odd));
  const text = (bigEndian ? units.swap16() : units).toString('utf16le');
  const whole = replaceEach(text.replace(/^\ufeff/, ''), /\p{Surrogate}/gu, () => '\0');
  return Buffer.from(whole + '\0'.repeat(odd));
}

function toUtf8(bytes: Buffer, problems: ProblemList): Buffer {
  const encoding = detectEncoding(bytes);
  if (encoding === 'UTF-32') {
    problems.add({ line: 1, severity: 'error', message: 'the file is UTF-32: save it as UTF-8' });
    return Buffer.alloc(0);
  }
  if (encoding !== 'UTF-8') {
    problems.add(forgiven(1, 'the file is UTF-16', 'save it as UTF-8'));
    return fromUtf16(bytes, encoding === 'UTF-16BE');
  }
  if (bytes.toString('utf8', 0, 3) !== '\ufeff') return bytes;
  problems.add(forgiven(1, 'the file starts with a byte-order mark', 'save it without one'));
  return bytes.subarray(3);
}

/** The kernel prints a CR in a name as it is, so a lone CR ends lines only where no LF does. */
function endsLinesWithCr(bytes: Buffer, lineStart: RegExp | undefined): boolean {
  const first = bytes.indexOf(CR);
  if (first < 0 || bytes.includes(LF)) return false;
  if (!lineStart || bytes.at(-1) === CR) return true;
  return lineStart.test(bytes.toString('latin1', first + 1, first + 64));
}

function lineFault(length: number, hasNul: boolean): string | null {
  if (length > MAX_LINE_BYTES) return `the line has ${length} bytes, and the limit is 4 MiB`;
  return hasNul ? 'the line holds a NUL byte: the file is damaged, or is not text' : null;
}

/** Ends each line with one LF, and empties those that cannot be read. Copies only if it must. */
function cleanLines(
  bytes: Buffer,
  terminator: number,
  trimEnd: boolean,
  problems: ProblemList,
): Buffer {
  let copy = terminator === LF ? null : Buffer.from(bytes);
  let length = 0;
  let nul = bytes.indexOf(0);
  for (let line = 1, start = 0, next; start <= bytes.length; line++, start = next) {
    if (line > MAX_LINES && start < bytes.length) {
      throw outOfRange('input', `at most ${MAX_LINES} lines long`, line);
    }
    let end = bytes.indexOf(terminator, start);
    if (end < 0) end = bytes.length;
    next = end + 1;
    const hasNul = nul >= 0 && nul < end;
    if (hasNul) nul = bytes.indexOf(0, end);
    const message = lineFault(end - start, hasNul);
    if (message) {
      problems.add({ line, severity: 'error', message });
      end = start;
    } else {
      while (end > start && bytes[end - 1] === CR) end--;
      if (next - end > 2) problems.add(forgiven(line, 'the line ends in several CRs', 'use LF'));
      while (trimEnd && end > start && (bytes[end - 1] === SPACE || bytes[end - 1] === TAB)) end--;
    }
    if (next - end > 1) copy ??= Buffer.from(bytes);
    copy?.copyWithin(length, start, end);
    length += end - start + 1;
    if (copy && next <= bytes.length) copy[length - 1] = LF;
  }
  return (copy ?? bytes).subarray(0, length - 1);
}

interface CleanTable {
  /** UTF-8 with LF line ends. A line that cannot be read is empty, so the rest keep their numbers. */
  bytes: Buffer;
  /** The line end that an edited copy should have. */
  newline: string;
  problems: ProblemList;
}

/** Settles a table's encoding and line ends, and holds it to the limits. */
export function readTable(
  input: TableInput,
  { lineStart, trimEnd = false }: LineRules = {},
): CleanTable {
  const problems = new ProblemList();
  const bytes = toUtf8(toBytes(input), problems);
  const terminator = endsLinesWithCr(bytes, lineStart) ? CR : LF;
  if (terminator === CR) problems.add(forgiven(1, 'lines end in a lone CR', 'use LF'));
  const newline = bytes[bytes.indexOf(LF) - 1] === CR ? '\r\n' : '\n';
  return { bytes: cleanLines(bytes, terminator, trimEnd, problems), newline, problems };
}

/** The text and number of each line of a clean table. After a last newline comes an empty one. */
export function* linesOf(bytes: Buffer): Generator<[text: string, line: number], undefined> {
  for (let line = 1, start = 0, end; start <= bytes.length; line++, start = end + 1) {
    end = bytes.indexOf(LF, start);
    if (end < 0) end = bytes.length;
    yield [decodeLatin1Name(bytes.toString('latin1', start, end)), line];
  }
}
