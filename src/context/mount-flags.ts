// The words for the flags of a mount and of a superblock, and for propagation.
import { invalidValue } from '../core/arguments.js';
import * as bits from '../core/mount-attributes.js';
import type { Changes, FlagChange } from '../addon/changing.js';
import type { Option } from '../options/parse.js';
import { Secrets } from '../options/secrets.js';
import { listWords, type MountWords } from './words.js';

/** The kernel's value for it is 0, which could not show that it was named. */
const RELATIME = 0x40;
const ATIME = bits.MOUNT_ATTR__ATIME;

/** The word that sets each flag of a mount, and the one that clears it. */
const MOUNT_FLAGS: readonly (readonly [on: string, off: string, bit: number])[] = [
  ['ro', 'rw', bits.MOUNT_ATTR_RDONLY],
  ['nosuid', 'suid', bits.MOUNT_ATTR_NOSUID],
  ['nodev', 'dev', bits.MOUNT_ATTR_NODEV],
  ['noexec', 'exec', bits.MOUNT_ATTR_NOEXEC],
  ['nosymfollow', 'symfollow', bits.MOUNT_ATTR_NOSYMFOLLOW],
  ['nodiratime', 'diratime', bits.MOUNT_ATTR_NODIRATIME],
  ['relatime', 'norelatime', RELATIME],
  ['noatime', 'atime', bits.MOUNT_ATTR_NOATIME],
  ['strictatime', 'nostrictatime', bits.MOUNT_ATTR_STRICTATIME],
];

/** The `MS_*` bit of each flag that every superblock has. A word that clears it has it negated. */
export const SUPERBLOCK_FLAGS: Readonly<Record<string, number>> = {
  ro: 0x1,
  rw: -0x1,
  sync: 0x10,
  async: -0x10,
  mand: 0x40,
  nomand: -0x40,
  dirsync: 0x80,
  lazytime: 0x2000000,
  nolazytime: -0x2000000,
};

const MS_REC = 0x4000;
const PROPAGATION: Readonly<Record<string, number>> = {
  unbindable: 0x20000,
  private: 0x40000,
  slave: 0x80000,
  shared: 0x100000,
};

/** The `MS_*` bits of a word such as `rslave`; undefined for any other. */
export function propagationOf(word: string, recursive = false): number | undefined {
  const plain = word.replace(/^r/, '');
  if (!Object.hasOwn(PROPAGATION, plain)) return undefined;
  return (PROPAGATION[plain] ?? 0) | (recursive || plain !== word ? MS_REC : 0);
}

/** Whether an option is one that `Mount.options` can have. */
export function isMountFlag({ key, value }: Option): boolean {
  return value === null && (key === 'rw' || MOUNT_FLAGS.some(([on]) => on === key));
}

export const isAtimeRule = (word: string): boolean => /^(?:rel|no|strict)atime$/.test(word);

/** The flag that a word of the OCI runtime specification, such as `rro`, applies to a whole tree. */
export function recursiveFlagOf(word: string): string | undefined {
  const plain = word.slice(1);
  return word.startsWith('r') && MOUNT_FLAGS.some((words) => words.includes(plain))
    ? plain
    : undefined;
}

/** The `MOUNT_ATTR_*` bits that these changes give a mount that had none. */
export const applied = (changes: readonly FlagChange[]): number =>
  changes.reduce((attributes, [set, clear]) => (attributes & ~clear) | set, 0);

/**
 * The same as these changes in turn, in one for the tree and one for its top, so that no flag is
 * cleared only to be set again by a step that may fail.
 */
export function combine(changes: readonly FlagChange[]): FlagChange[] {
  let tree: FlagChange = [0, 0, true];
  let top: FlagChange = [0, 0, false];
  const then = ([set, clear, reach]: FlagChange, [more, less]: FlagChange): FlagChange => [
    (set & ~less) | more,
    clear | less,
    reach,
  ];
  for (const change of changes) {
    const [set, clear, recursive] = change;
    if (recursive) tree = then(tree, change);
    top = recursive ? [top[0] & ~(set | clear), top[1] & ~(set | clear), false] : then(top, change);
  }
  return [tree, top].filter(([set, clear]) => (set | clear) !== 0);
}

/** Which flags of a mount some words have named. Of two opposites the last one counts. */
export class NamedFlags {
  #on = 0;
  #off = 0;

  /** False if it is no such word. */
  add(word: string): boolean {
    const [on, , bit] = MOUNT_FLAGS.find((words) => words.includes(word)) ?? [];
    if (bit === undefined) return false;
    this.#on = word === on ? this.#on | bit : this.#on & ~bit;
    this.#off = word === on ? this.#off & ~bit : this.#off | bit;
    return true;
  }

  /** The same, but of several rules for atime the last one wins. */
  override(word: string): boolean {
    if (isAtimeRule(word)) for (const off of ['atime', 'nostrictatime']) this.add(off);
    return this.add(word);
  }

  has(word: string): boolean {
    return MOUNT_FLAGS.some(([on, , bit]) => on === word && this.#on & bit);
  }

  /** mount(8) leaves a bind as its source is, `rw` or not, unless one of these flags is set. */
  get restrictsBind(): boolean {
    return (this.#on & ~bits.MOUNT_ATTR_STRICTATIME) !== 0;
  }

  /** The `MOUNT_ATTR_*` bits of a new mount. mount(2) ranks the rules for atime in this way. */
  get attributes(): number {
    const atime = this.#on & bits.MOUNT_ATTR_STRICTATIME || this.#on & bits.MOUNT_ATTR_NOATIME;
    return (this.#on & ~ATIME) | atime;
  }

  /** Changes what is named, and no more. A rule for atime that is taken back leaves the default. */
  change(recursive: boolean): FlagChange[] {
    const named = this.#on | this.#off;
    if (named === 0) return [];
    return [[this.attributes, (this.#off & ~ATIME) | (named & ATIME ? ATIME : 0), recursive]];
  }

  /** Clears what is not named, as a remount does. That leaves atime alone unless a word sets it. */
  replacement(): FlagChange {
    const times = ATIME | bits.MOUNT_ATTR_NODIRATIME;
    const all = MOUNT_FLAGS.reduce((sum, [, , bit]) => sum | bit, 0);
    return [this.attributes, this.#on & times ? all : all & ~times, false];
  }
}

/** Reads the words of a call that is about a mount alone. `name` is that of their argument. */
function readFlags(
  name: string,
  words: readonly Option[],
  other: (word: string) => boolean,
  others = '',
): NamedFlags {
  const flags = new NamedFlags();
  for (const { key, value } of words) {
    // On its own `norelatime` names no rule.
    if (value === null && key !== 'norelatime' && (flags.override(key) || other(key))) continue;
    const names = MOUNT_FLAGS.map(([on]) => on).join(', ');
    const secrets = new Secrets();
    secrets.note(words);
    const word = secrets.hideIn(value === null ? key : `${key}=${value}`);
    throw invalidValue(name, `among ${names}, their opposites${others}`, word);
  }
  return flags;
}

/** The `MOUNT_ATTR_*` bits of these options. */
export function toAttributes(options: MountWords): number {
  return readFlags('options.options', listWords(options), () => false).attributes;
}

/** What words such as `ro,nosuid,rslave` do to a mount or, if `recursive`, to its whole tree. */
export function toChanges(name: string, words: readonly Option[], recursive: boolean): Changes {
  const propagation: number[] = [];
  const recursiveFlags = new NamedFlags();
  const addOther = (word: string): boolean => {
    const change = propagationOf(word, recursive);
    if (change !== undefined) return propagation.push(change) > 0;
    return recursiveFlags.override(recursiveFlagOf(word) ?? '');
  };
  const flags = readFlags(
    name,
    words,
    addOther,
    ', the same with an r, and the words for propagation',
  );
  return [combine([...flags.change(recursive), ...recursiveFlags.change(true)]), propagation];
}
