import { isTerminal } from './streams.js';

const CODES = { bold: 1, dim: 2, red: 31, green: 32, yellow: 33, cyan: 36 };

export type Style = keyof typeof CODES;

const inColour = isTerminal && !process.env.NO_COLOR && process.env.TERM !== 'dumb';

/** Text in a style, where the output takes one. */
export function styled(style: Style | undefined, text: string): string {
  return inColour && style && text ? `\x1b[${CODES[style]}m${text}\x1b[0m` : text;
}

/** Whether the locale has the characters to draw trees and bars with. */
export function isUnicodeLocale(): boolean {
  const { LC_ALL, LC_CTYPE, LANG } = process.env;
  return /utf-?8/i.test([LC_ALL, LC_CTYPE, LANG].find(Boolean) ?? '');
}
