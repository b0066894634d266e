// The word `remount`.
import type { Mount } from '../core/mount.js';
import { MOUNT_ATTR_RDONLY } from '../core/mount-attributes.js';
import type { Changes, Configuration } from '../addon/changing.js';
import type { Steps } from '../addon/steps.js';
import { type Option, parseOptions } from '../options/parse.js';
import type { Attempt } from './attempt.js';
import { NO_CONFIGURATION, toConfiguration } from './configuration.js';
import { applied, isAtimeRule } from './mount-flags.js';
import { CHANGE_CAUSES } from './outcome.js';
import { SortedOptions } from './sort-options.js';

/** Changes the mount that the attempt keeps. */
export function changeKept(
  attempt: Attempt,
  changes: Changes,
  configuration: Configuration = NO_CONFIGURATION,
): Steps<Mount> {
  const causes = { ...CHANGE_CAUSES, EINVAL: 'its options were refused, and dmesg may say why' };
  return attempt.runForMount({ causes }, (binding, ticket, handle) =>
    binding.remount(ticket, handle, changes, configuration),
  );
}

/** The flags that a mount has, as words that those given later can override. */
function presentFlags(mount: Mount, given: readonly Option[]): Option[] {
  const namesAtime = given.some(({ key }) => isAtimeRule(key));
  const only = (value: string) => (option: Option) =>
    option.key === 'ro' || option.key === 'rw' ? { ...option, value } : option;
  const own = parseOptions(mount.options)
    .filter(({ key }) => key !== 'idmapped' && !(namesAtime && isAtimeRule(key)))
    .map(only('vfs'));
  const ofSuperblock = parseOptions(mount.superOptions)
    .filter(({ key, value }) => value === null && /^(?:ro|sync|lazytime|mand)$/.test(key))
    .map(only('fs'));
  return new SortedOptions(given).isBind ? own : [...own, ...ofSuperblock];
}

/**
 * Leaves the mount, and without `bind` its superblock, with the flags that are `given` or `present`,
 * and no others.
 */
function replaceFlags(attempt: Attempt, given: Option[], present: Option[] = []): Steps<Mount> {
  const cleared = parseOptions('rw,async,nolazytime,nomand');
  const sorted = new SortedOptions([...cleared, ...present, ...given]);
  const flags = sorted.changesWith([sorted.flags.replacement()]);
  const attributes = applied(flags);
  const changes: Changes = [flags, sorted.propagation];
  // mount(2) cannot remount a writable filesystem through a read-only mount, and here it need not.
  const isApart = Boolean(attributes & MOUNT_ATTR_RDONLY) && !sorted.isReadOnly;
  const isForMountAlone = present.length > 0 && !new SortedOptions(given).namesFilesystem;
  if (sorted.isBind || (isApart && isForMountAlone)) return changeKept(attempt, changes);

  const told = {
    origin: null,
    // Only a new superblock takes it.
    superblockFlags: [...sorted.superblockFlags.values()].filter((word) => word !== 'dirsync'),
    options: sorted.filesystem,
    attributes: attributes | (sorted.isReadOnly ? MOUNT_ATTR_RDONLY : 0),
  };
  return changeKept(attempt, changes, toConfiguration(told, attempt.secrets));
}

/** As for mount(8), the flags that are not named stay only if no source is given. */
export function* remountSteps(
  attempt: Attempt,
  options: Option[],
  hasSource: boolean,
): Steps<Mount> {
  const mount = yield* attempt.keepMount();
  if (hasSource) {
    try {
      return yield* replaceFlags(attempt, options);
    } catch (error) {
      // Some may be locked, and then they stay.
      if ((error as NodeJS.ErrnoException).code !== 'EPERM') throw error;
    }
  }
  return yield* replaceFlags(attempt, options, presentFlags(mount, options));
}
