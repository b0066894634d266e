// Sorts mount(8)'s options into those of the mount, of the filesystem and of userspace.
import { invalidValue } from '../core/arguments.js';
import type { FlagChange } from '../addon/changing.js';
import type { Option } from '../options/parse.js';
import {
  isPrefixedOption,
  mountOptions,
  mountOptionsByRole,
  readLoopSize,
  type Role,
} from '../options/mount-options.js';
import { ParameterTable } from '../options/parameters/table.js';
import {
  combine,
  NamedFlags,
  propagationOf,
  recursiveFlagOf,
  SUPERBLOCK_FLAGS,
} from './mount-flags.js';

let known: { table: ParameterTable; roles: Map<string, Role> } | undefined;

/** What one of mount(8)'s own options is for; undefined for an option of the filesystem. */
function roleOf(option: Option): Role | undefined {
  known ??= {
    table: new ParameterTable('mount', mountOptions()),
    roles: new Map(
      Object.entries(mountOptionsByRole()).flatMap(([role, words]) =>
        words.map(({ name }) => [name, role as Role]),
      ),
    ),
  };
  const reading = known.table.read(option);
  if (reading.kind === 'value') return known.roles.get(reading.parameter.name);
  // Filesystems have options such as `user=` and `group=staff` too.
  if (reading.kind === 'unknown' || known.roles.get(option.key) === 'permission') return undefined;
  throw invalidValue('options.options', `valid (${reading.message})`, option.key);
}

/** The flags that come with letting others mount something. */
const IMPLIED: Readonly<Record<string, readonly string[]>> = {
  user: ['noexec', 'nosuid', 'nodev'],
  users: ['noexec', 'nosuid', 'nodev'],
  owner: ['nosuid', 'nodev'],
  group: ['nosuid', 'nodev'],
};

const NEEDS_MAP = 'it needs a map, which bind() takes as "idmap"';
const REFUSED_RUNTIME_WORDS = new Map([
  ['idmap', NEEDS_MAP],
  ['ridmap', NEEDS_MAP],
  ['tmpcopyup', 'copying files up is left to the runtime'],
]);

const flag = (key: string): Option => ({ key, value: null });

function unsupported(key: string): TypeError {
  return invalidValue('options.options', 'free of this option, which takes mount(8) itself', key);
}

function parseSize({ key, value }: Option): number {
  const size = readLoopSize(value);
  if (size !== null) return size;
  throw invalidValue('options.options', `valid ('${key}' takes a number of bytes)`, key);
}

export class SortedOptions {
  /** Among `remount`, `bind`, `rbind` and `move`. */
  readonly operations = new Set<string>();
  /** Of the mount itself. */
  readonly flags = new NamedFlags();
  /** Of its whole tree: those of `ro=recursive` come before its own, and those of `rro` after. */
  readonly #treeFlagsBefore = new NamedFlags();
  readonly #treeFlagsAfter = new NamedFlags();
  readonly propagation: number[] = [];
  /** The last word for each flag of the superblock, by its `MS_*` bit. */
  readonly superblockFlags = new Map<number, string>();
  /** The driver's. */
  readonly filesystem: Option[] = [];
  /** All that may be of use to a helper, in order. */
  readonly #passedOn: Option[] = [];
  loop: { device: string; offset: number; sizeLimit: number } | null = null;
  /** The mode of the mount point, if it is to be made. */
  directoryMode: number | null = null;

  constructor(options: readonly Option[]) {
    for (const option of options) this.#add(option);
    const leavesFilesystem = this.isBind || this.operations.has('move');
    if (leavesFilesystem && options.some(({ key, value }) => key === 'ro' && value === 'fs')) {
      const what = this.isBind ? 'bind' : 'move';
      throw invalidValue(
        'options.options',
        `valid (a ${what} leaves the filesystem alone)`,
        'ro=fs',
      );
    }
    // With a value these are options of some filesystems, which a bind would pass over.
    if (leavesFilesystem) for (const { key } of this.filesystem) this.#addRuntimeWord(flag(key));
  }

  get isBind(): boolean {
    return this.operations.has('bind') || this.operations.has('rbind');
  }

  get isReadOnly(): boolean {
    return this.superblockFlags.get(SUPERBLOCK_FLAGS.ro ?? 0) === 'ro';
  }

  /** Whether any word is for the filesystem, and not just for the mount. */
  get namesFilesystem(): boolean {
    return this.superblockFlags.size > 0 || this.filesystem.length > 0;
  }

  /** The changes of the mount's `own` flags, with those of its tree around them. */
  changesWith(own: readonly FlagChange[]): FlagChange[] {
    return combine([
      ...this.#treeFlagsBefore.change(true),
      ...own,
      ...this.#treeFlagsAfter.change(true),
    ]);
  }

  /** Whether there is nothing but propagation, and notes. */
  get isOnlyPropagation(): boolean {
    return this.propagation.length > 0 && this.#passedOn.length + this.afterHelper.length === 0;
  }

  /** What a helper is told. */
  get forHelper(): Option[] {
    const isReadOnly = this.isReadOnly || this.flags.has('ro');
    const others = this.#passedOn.filter(({ key }) => key !== 'ro' && key !== 'rw');
    // It may draw its own conclusions from `user`, so it is told what holds.
    const hasUser = others.some(({ key }) => key === 'user' || key === 'users');
    const allowed = ['exec', 'suid', 'dev'].filter((key) => hasUser && !this.flags.has(`no${key}`));
    return [flag(isReadOnly ? 'ro' : 'rw'), ...others, ...allowed.map(flag)];
  }

  /** What a helper cannot be told: the flags of a new tree, or those below a mount that it remounts. */
  get afterHelper(): FlagChange[] {
    const isForTree =
      this.operations.has('remount') && this.#treeFlagsBefore.change(true).length > 0;
    return isForTree
      ? this.changesWith(this.flags.change(false))
      : this.#treeFlagsAfter.change(true);
  }

  #add(option: Option): void {
    if (isPrefixedOption(option.key)) {
      this.#addPrefixed(option);
      return;
    }
    if (this.#addRuntimeWord(option)) return;
    const role = roleOf(option);
    if (role === 'propagation') this.propagation.push(propagationOf(option.key) ?? 0);
    else if (role === 'loop') this.#addLoop(option);
    else if (role === 'flag') this.#passedOn.push(flag(option.key));
    else if (role !== 'note') this.#passedOn.push(option);

    if (role === 'operation') this.operations.add(option.key);
    else if (role === 'flag') this.#addFlag(option);
    else if (role === 'permission') this.#addImplied(option);
    else if (role === undefined && !this.#addSuperblockFlag(option)) this.filesystem.push(option);
  }

  /** The words that the OCI runtime specification has beside those of mount(8). */
  #addRuntimeWord({ key, value }: Option): boolean {
    const refusal = value === null ? REFUSED_RUNTIME_WORDS.get(key) : undefined;
    if (refusal) throw invalidValue('options.options', `free of this option: ${refusal}`, key);
    const plain = recursiveFlagOf(key);
    if (plain === undefined) return false;
    if (value !== null)
      throw invalidValue('options.options', `valid ('${key}' takes no value)`, key);
    return this.#treeFlagsAfter.override(plain);
  }

  #addFlag({ key, value }: Option): void {
    if (value !== 'fs') this.flags.add(key);
    if (value === 'recursive') this.#treeFlagsBefore.add(key);
    if (value !== 'vfs') this.#addSuperblockFlag(flag(key));
  }

  #addImplied({ key, value }: Option): void {
    // With a value, `user` is the name by which a network filesystem logs in.
    for (const word of (value === null && IMPLIED[key]) || []) this.#add(flag(word));
  }

  #addSuperblockFlag({ key, value }: Option): boolean {
    if (value !== null || !Object.hasOwn(SUPERBLOCK_FLAGS, key)) return false;
    this.superblockFlags.set(Math.abs(SUPERBLOCK_FLAGS[key] ?? 0), key);
    return true;
  }

  #addLoop(option: Option): void {
    const loop = (this.loop ??= { device: '', offset: 0, sizeLimit: 0 });
    if (option.key === 'loop') loop.device = option.value ?? '';
    else if (option.key === 'offset') loop.offset = parseSize(option);
    else if (option.key === 'sizelimit') loop.sizeLimit = parseSize(option);
    else throw unsupported(option.key);
  }

  /** The rest of `x-` and `X-` are notes for other programs. */
  #addPrefixed({ key, value }: Option): void {
    if (/^[xX]-mount\.mkdir$/.test(key)) {
      if (!/^[0-7]{0,5}$/.test(value ?? '')) {
        throw invalidValue('options.options', `valid ('${key}' takes an octal mode)`, key);
      }
      this.directoryMode = parseInt(value || '755', 8);
    } else if (/^(?:X-mount|verity)\./.test(key)) {
      throw unsupported(key);
    }
  }
}
