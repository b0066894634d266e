import { invalidType, outOfRange } from '../core/arguments.js';
import { type Option, parseOptions } from '../options/parse.js';
import { listOptions } from '../options/option-list.js';
import { unquoted } from '../options/secrets.js';

/** Options as mount(8) takes them: one string, or a list of such strings and of parsed options. */
export type MountWords = string | readonly (string | Option)[];

/** Twenty times what an overlay's layers take. Many more would hold the event loop for long. */
const MAX_OPTIONS = 10_000;

/** Before anything is parsed, so any comma counts. */
function checkCount(name: string, words: readonly (string | Option)[]): void {
  let count = 0;
  for (const word of words) {
    count += typeof word === 'string' ? word.split(',', MAX_OPTIONS + 1).length : 1;
    if (count > MAX_OPTIONS) throw outOfRange(name, `at most ${MAX_OPTIONS} options long`, 'more');
  }
}

/** `parse` reads each string, and `name` is for errors. */
export function listWords(
  words: MountWords,
  { parse = parseOptions, name = 'options' } = {},
): Option[] {
  return unquoted(() => {
    const list: unknown = typeof words === 'string' ? [words] : words;
    if (!Array.isArray(list)) throw invalidType(name, 'a string or an array', words);
    const items = Array.from(list as Exclude<MountWords, string>);
    checkCount(name, items);
    return items.flatMap((word) => (typeof word === 'string' ? parse(word) : listOptions([word])));
  });
}
