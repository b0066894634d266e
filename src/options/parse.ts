import { checkString } from '../core/arguments.js';
import { unmangle } from './mangle.js';

/** One mount option, decoded. */
export interface Option {
  key: string;
  /** Null for a flag (`ro`), and empty for `name=`. */
  value: string | null;
}

/**
 * The index of the quote that closes a value starting at `start`, or -1. Only quotes around a whole
 * value count: the kernel prints a quote within a path as it is.
 */
function closingQuote(text: string, start: number): number {
  if (text[start] !== '"') return -1;
  const close = text.indexOf('"', start + 1);
  return close + 1 === text.length || text[close + 1] === ',' ? close : -1;
}

/** Splits options without decoding their escapes. */
export function splitOptions(text: string): Option[] {
  const options: Option[] = [];
  for (let start = 0, end; start < text.length; start = end + 1) {
    end = text.indexOf(',', start);
    if (end < 0) end = text.length;
    const item = text.slice(start, end);
    const equals = item.indexOf('=');
    if (equals < 0) {
      if (item !== '') options.push({ key: item, value: null });
      continue;
    }
    const valueStart = start + equals + 1;
    const close = closingQuote(text, valueStart);
    const value = close < 0 ? item.slice(equals + 1) : text.slice(valueStart + 1, close);
    options.push({ key: item.slice(0, equals), value });
    if (close >= 0) end = close + 1;
  }
  return options;
}

/**
 * Splits comma-separated options, and then decodes their octal escapes. Double quotes around a
 * whole value protect its commas and are removed. Any other quote is data, and so is a backslash
 * that starts no escape from `\000` to `\377`.
 *
 * @returns The options in order, with any repeats.
 * @example
 * ```js
 * import { parseOptions } from 'fsinfo';
 *
 * parseOptions('ro,context="a:c3,c9"');
 * // [{ key: 'ro', value: null }, { key: 'context', value: 'a:c3,c9' }]
 * ```
 */
export function parseOptions(text: string): Option[] {
  const options = splitOptions(checkString('text', text));
  if (!text.includes('\\')) return options;
  for (const option of options) {
    option.key = unmangle(option.key);
    option.value &&= unmangle(option.value);
  }
  return options;
}
