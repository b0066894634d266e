// What the parsers of fstab, swaps and utab have in common.
import { readLines, type TableInput } from './input.js';
import type { Problem, Table } from './table.js';

/** What one line gives: nothing at all for a comment. */
export interface ParsedLine<Entry> {
  entry?: Entry;
  problems?: Problem[];
}

export function lineError(line: number, message: string): ParsedLine<never> {
  return { problems: [{ line, severity: 'error', message }] };
}

/** A field as a message shows it: short, and with no control or invisible character raw. */
export function quote(field: string): string {
  const escape = (hidden: string): string =>
    `\\u${hidden.charCodeAt(0).toString(16).padStart(4, '0')}`;
  const short = field.length > 60 ? `${field.slice(0, 60)}…` : field;
  return JSON.stringify(short).replace(/[\x7f-\xa0\u2000-\u200f\u2028-\u202f\ufeff]/g, escape);
}

export function splitFields(text: string): string[] {
  return text.match(/[^ \t]+/g) ?? [];
}

/** A decimal integer within bounds, or null. */
export function parseInteger(field: string, min: number, max: number): number | null {
  const value = /^[+-]?\d+$/.test(field) ? Number(field) : NaN;
  return value >= min && value <= max ? value + 0 : null;
}

export function inLineOrder(problems: Problem[]): Problem[] {
  return problems.sort((a, b) => a.line - b.line);
}

/** Runs `parseLine` on each line that is not empty. */
export function parseTable<Entry>(
  input: TableInput,
  parseLine: (text: string, line: number) => ParsedLine<Entry>,
): Table<Entry> {
  const { lines, problems } = readLines(input);
  const entries: Entry[] = [];
  for (const [index, text] of lines.entries()) {
    if (text === '') continue;
    const parsed = parseLine(text, index + 1);
    if (parsed.entry) entries.push(parsed.entry);
    if (parsed.problems) problems.push(...parsed.problems);
  }
  return { entries, problems: inLineOrder(problems) };
}
