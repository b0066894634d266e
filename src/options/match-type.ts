import { checkString } from '../core/arguments.js';
import { replaceEach } from '../core/long-text.js';

const lowerAscii = (text: string): string =>
  replaceEach(text, /[A-Z]+/g, (run) => run.toLowerCase());

/** `none` is a type, though libmount reads it as "not ne". */
const isNegated = (item: string): boolean => /^no(?!ne(?:,|$))/.test(item);

/** The types that a pattern takes, in lower case; or if it is `inverted`, those that it does not. */
export function parseFsTypes(pattern: string): { names: string[]; inverted: boolean } {
  const inverted = isNegated(pattern);
  const verdicts = new Map<string, boolean>();
  // Backwards, so that the first item to name a type has the last word.
  for (const item of (inverted ? pattern.slice(2) : pattern).split(',').reverse()) {
    verdicts.set(lowerAscii(item), !inverted);
    if (isNegated(item)) verdicts.set(lowerAscii(item.slice(2)), false);
  }
  return {
    names: [...verdicts.keys()].filter((name) => verdicts.get(name) !== inverted),
    inverted,
  };
}

/** `matchFsType` with the pattern read once, for long lists. */
export function fsTypeMatcher(pattern: string): (type: string) => boolean {
  const { names, inverted } = parseFsTypes(pattern);
  const named = new Set(names);
  return (type) => (named.has(type) || named.has(lowerAscii(type))) !== inverted;
}

/**
 * Whether a filesystem type fits a list such as `findmnt -t` takes. Names are whole, ASCII case is
 * ignored, and the first hit decides. A leading `no` negates the list; a later `noX` rules X out.
 *
 * | Pattern     | `foo` | `bar` | `baz` |
 * | ----------- | ----- | ----- | ----- |
 * | `foo,bar`   | true  | true  | false |
 * | `nofoo,bar` | false | false | true  |
 * | `foo,nobar` | true  | false | false |
 */
export function matchFsType(type: string, pattern: string): boolean {
  checkString('type', type);
  return fsTypeMatcher(checkString('pattern', pattern))(type);
}
