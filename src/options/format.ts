import { checkString, invalidType, invalidValue } from '../core/arguments.js';
import { escapeOctal } from './mangle.js';
import type { Option } from './parse.js';

/** SELinux's options, whose commas the kernel and mount(8) put in quotes. */
const QUOTED_KEYS = ['context', 'fscontext', 'defcontext', 'rootcontext'];

function formatOption(option: unknown, name: string): string {
  if (typeof option !== 'object' || option === null) throw invalidType(name, 'an object', option);
  const { key, value } = option as Partial<Record<keyof Option, unknown>>;
  const escapedKey = escapeOctal(checkString(`${name}.key`, key), /[,= \t\n\\]/g);
  if (value === null) {
    if (key === '') throw invalidValue(name, 'an option with a key or a value', option);
    return escapedKey;
  }
  if (typeof value !== 'string') throw invalidType(`${name}.value`, 'a string or null', value);
  return QUOTED_KEYS.includes(escapedKey) && value.includes(',')
    ? `${escapedKey}="${escapeOctal(value, /[" \t\n\\]/g)}"`
    : `${escapedKey}=${escapeOctal(value, /^"|[, \t\n\\]/g)}`;
}

/**
 * Joins options as mountinfo spells them. `parseOptions()` gives the same list back.
 *
 * @example
 * ```js
 * import { formatOptions } from 'fsinfo';
 *
 * formatOptions([{ key: 'lowerdir', value: '/a,b' }]); // 'lowerdir=/a\\054b'
 * ```
 */
export function formatOptions(list: readonly Option[]): string {
  if (!Array.isArray(list)) throw invalidType('list', 'an array', list);
  return Array.from(list, (option, index) => formatOption(option, `list[${index}]`)).join(',');
}
