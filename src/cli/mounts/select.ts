// Which entries the flags ask for, and in what order.
import { isPseudoFs, matchFsType, matchOptions, type QueryOptions } from '../../index.js';
import { UsageError } from '../command.js';
import { asTree, type Placed, withSubmounts } from './arrange.js';
import { allOptions, type Entry, type EntryTest, isMount } from '../entry.js';
import { realPath } from '../links.js';
import { rootOf } from '../options.js';
import type { Flags } from './flags.js';
import { isSurelySource, sourceTest } from './source.js';
import { fileListing, kernelListing, listedOn, mountedOn } from './tables.js';
import { lastOfEachPlace } from './unique.js';
import { withUtab } from './utab.js';

export interface Selection {
  placed: Placed[];
  /** What they were chosen from. */
  table: readonly Entry[];
  /** Whether that is the kernel's. */
  isLive: boolean;
  /** Whether this is the whole tree, less what was filtered out, and not the result of a search. */
  isWholeTree: boolean;
}

function filtersOf({ types, options, real, pseudo, df, dfi, all }: Flags): EntryTest[] {
  const tests: EntryTest[] = [];
  if (types !== undefined) tests.push((entry) => matchFsType(entry.fsType, types));
  if (options !== undefined) tests.push((entry) => matchOptions(allOptions(entry), options));
  if (real ?? pseudo) tests.push((entry) => isPseudoFs(entry.fsType) === !real);
  if ((df ?? dfi) && !all)
    tests.push(({ fsType }) => fsType.includes('tmpfs') || !isPseudoFs(fsType));
  return tests;
}

function isBackward({ direction = 'forward' }: Flags): boolean {
  if (direction === 'forward' || direction === 'backward') return direction === 'backward';
  throw new UsageError(`--direction is 'forward' or 'backward', not '${direction}'`);
}

const isListed = ({ list, raw, pairs, format, mtab, df, dfi }: Flags): boolean =>
  (list ?? raw ?? pairs ?? format ?? mtab ?? df ?? dfi) !== undefined;

/** Finds the entries. The operands are a source and a mount point, or one word that may be either. */
export async function select(
  flags: Flags,
  operands: string[],
  query: QueryOptions,
): Promise<Selection> {
  const [word, mountPoint] = operands;
  if (word !== undefined && (flags.source ?? flags.target ?? flags.mountpoint) !== undefined) {
    throw new UsageError(`'${word}' cannot be used with --source, --target or --mountpoint`);
  }
  const backward = isBackward(flags);
  const source = flags.source ?? word;
  const path = flags.target ?? flags.mountpoint ?? mountPoint;
  const question = {
    path,
    root: rootOf(flags.root, path !== undefined),
    holds: flags.target !== undefined,
    submounts: flags.submounts ?? false,
    inverted: flags.invert ?? false,
    types: (flags.invert ?? flags.submounts ?? flags.uniq) ? undefined : flags.types,
  };
  const isLive = !flags.fstab && flags['tab-file'] === undefined;
  const { entries, isThere } = isLive
    ? await kernelListing(question, query)
    : await fileListing(question, flags['tab-file'], flags.fstab ?? false, query);
  const noted = flags.mtab ? withUtab(entries) : entries;
  const table = flags.uniq ? await lastOfEachPlace(noted, query) : noted;

  const filters = [...filtersOf(flags), ...(isThere ? [isThere] : [])];
  const passing = (tests: EntryTest[]): Entry[] =>
    table.filter(
      (entry) => tests.length === 0 || tests.every((test) => test(entry)) !== question.inverted,
    );
  const ofSource = source === undefined ? [] : [await sourceTest(source, table, query)];
  let matches = passing([...filters, ...ofSource]);
  if (matches.length === 0 && word !== undefined && !isThere && !isSurelySource(word)) {
    matches = passing([
      ...filters,
      await (isLive
        ? mountedOn(word, query)
        : listedOn(word, await realPath(word, query), table, query)),
    ]);
  }
  if (backward) matches.reverse();
  if (flags['first-only']) matches = matches.slice(0, 1);

  const isSearch = (source ?? path) !== undefined;
  const isList = isListed(flags);
  const unnested = (entry: Entry): Placed => ({ entry, depth: 0 });
  if ((isLive || table.length > 0) && table.every(isMount)) {
    if (flags.submounts && (isSearch || filters.length > 0)) {
      const nested = withSubmounts(table, matches);
      const placed = isList ? nested.map(({ entry }) => unnested(entry)) : nested;
      return { placed, table, isLive, isWholeTree: false };
    }
    if (!isList && !isSearch && !flags['first-only']) {
      return { placed: asTree(table, matches), table, isLive, isWholeTree: true };
    }
  }
  return { placed: matches.map(unnested), table, isLive, isWholeTree: false };
}
