import { invalidType } from '../core/arguments.js';
import { formatOptions } from './format.js';
import { type Option, parseOptions } from './parse.js';

/** Options as comma-separated text, or as `parseOptions()` gives them. */
export type OptionList = string | readonly Option[];

/** Checks a caller's options, and lists them. */
export function listOptions(options: OptionList): Option[] {
  if (typeof options === 'string') return parseOptions(options);
  if (!Array.isArray(options)) throw invalidType('options', 'a string or an array', options);
  // Formatting checks each item, and loses nothing.
  return parseOptions(formatOptions(options));
}
