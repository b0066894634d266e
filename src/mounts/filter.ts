import { isAbsolute, resolve } from 'node:path';
import { checkString, invalidType, invalidValue } from '../core/arguments.js';
import type { Mount } from '../core/mount.js';
import { decodeName, encodeName } from '../core/names.js';
import { checkPath, type PathLike, toNativePath } from '../core/path-like.js';
import type { Selection } from '../addon/selection.js';
import { mountOptionsMatcher } from '../options/match-mount.js';
import { fsTypeMatcher, parseFsTypes } from '../options/match-type.js';
import { isWithin } from '../core/path-spelling.js';

/** Which mounts to keep. A mount must pass every filter that is given. */
export interface MountFilter {
  /** A pattern for `matchFsType()`, such as `'ext4,xfs'` or `'notmpfs'`, or its items. */
  types?: string | readonly string[] | undefined;
  /** A pattern for `matchOptions()`, held against the options of the mount and its superblock. */
  options?: string | undefined;
  /**
   * Mounts at this path or below it. It goes by spelling, so symlinks are not resolved. With `pid`
   * or `namespace` it must be absolute.
   */
  under?: PathLike | undefined;
  /** Mounts with exactly this `source`. It goes by spelling; `mountsOfDevice()` goes by device. */
  source?: PathLike | undefined;
}

export const FILTER_KEYS = ['types', 'options', 'under', 'source'] as const;

type MountTest = (mount: Mount) => boolean;
type FilterOptions = MountFilter & { pid?: unknown; namespace?: unknown };

/** Checked, and spelt as a `Mount` would have them. */
type Filters = Record<keyof MountFilter, string | undefined>;

function checkTypes(types: unknown): string {
  const items: unknown[] = Array.isArray(types) ? Array.from(types) : [types];
  if (!items.every((item) => typeof item === 'string')) {
    throw invalidType('options.types', 'a string or an array of strings', types);
  }
  return items.join(',');
}

/** The round trip gives the spelling that these bytes have in a `Mount`. */
const spellingOf = (name: string, value: unknown): string =>
  decodeName(encodeName(checkPath(name, value), name));

function checkUnder(under: unknown, foreign: boolean): string {
  const name = 'options.under';
  const path = spellingOf(name, under);
  if (path === '') throw invalidValue(name, 'a path that is not empty', path);
  if (foreign && !isAbsolute(path)) {
    throw invalidValue(name, 'an absolute path when the mounts are not our own', path);
  }
  return resolve(path);
}

export function checkFilters(given: FilterOptions | undefined): Filters {
  const { types, options, under, source, pid, namespace } = given ?? {};
  return {
    types: types === undefined ? undefined : checkTypes(types),
    under: under === undefined ? undefined : checkUnder(under, (pid ?? namespace) !== undefined),
    source: source === undefined ? undefined : spellingOf('options.source', source),
    options: options === undefined ? undefined : checkString('options.options', options),
  };
}

/** Undefined if there are no filters. */
export function testOf({ types, options, under, source }: Filters): MountTest | undefined {
  const tests: MountTest[] = [];
  if (types !== undefined) {
    const matches = fsTypeMatcher(types);
    tests.push((mount) => matches(mount.fsType));
  }
  if (under !== undefined) tests.push((mount) => isWithin(under, mount.mountPoint));
  if (source !== undefined) tests.push((mount) => mount.source === source);
  if (options !== undefined) tests.push(mountOptionsMatcher(options));
  return tests.length > 1 ? (mount) => tests.every((test) => test(mount)) : tests[0];
}

/** Checks the filters among `options`, and gives their test. */
export const mountFilter = (options: FilterOptions | undefined): MountTest | undefined =>
  testOf(checkFilters(options));

/** As much of the filters as the addon can apply. `testOf` has the last word. */
export function selectionOf({ types, under, source }: Filters): Selection | undefined {
  if ((types ?? under ?? source) === undefined) return undefined;
  // A pattern with lone surrogates may have bytes in common with a type that it does not name.
  const pattern = types?.isWellFormed() ? parseFsTypes(types) : undefined;
  return {
    types: pattern?.names,
    otherTypes: pattern?.inverted,
    under: under && toNativePath('options.under', under),
    source: source && toNativePath('options.source', source),
  };
}
