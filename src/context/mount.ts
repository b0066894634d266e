import { checkBoolean, checkString, invalidValue } from '../core/arguments.js';
import type { Mount } from '../core/mount.js';
import { checkPath, type PathLike } from '../core/path-like.js';
import type { Changes } from '../addon/changing.js';
import { runAsync, runSync, type Steps } from '../addon/steps.js';
import { checkKeys, type Form } from '../core/call-options.js';
import { findMountHelper } from '../filesystems/mount-helpers.js';
import type { WaitOptions } from '../core/deadline.js';
import { unquoted } from '../options/secrets.js';
import type { Place } from '../query/target.js';
import { toBytes } from './arguments.js';
import { Attempt } from './attempt.js';
import { bindSteps } from './bind.js';
import { resolveOptions } from './driver-options.js';
import { remountByHelper, workingDirectory } from './helper.js';
import { splitMountOptions } from './layers.js';
import { mountFilesystem, type MountRequest } from './mount-filesystem.js';
import { moveSteps } from './move-mount.js';
import { checkDestination, type CheckedFile, checkFile } from './place.js';
import { type NewPlaceOptions, PLACE_KEYS } from './place.js';
import { changeKept, remountSteps } from './remount.js';
import { SortedOptions } from './sort-options.js';
import { listWords, type MountWords } from './words.js';

/** What mount(8) takes as `-t`, `-o` and `-i`, and how to find the place. */
export interface NewMountOptions extends NewPlaceOptions {
  /**
   * The type of the filesystem. Of a list such as `ext4,xfs`, each is tried in turn.
   * @defaultValue `'auto'`, for which it is read from the device. So it is for `''`.
   */
  type?: string | undefined;
  /** [The words](mounting.md#the-words-of-mount) of mount(8) and of the OCI runtime specification, 10,000 at most. */
  options?: MountWords | undefined;
  /**
   * Whether to run `mount.TYPE` where there is one.
   * @defaultValue `true`
   */
  helper?: boolean | undefined;
}

function checkTypes(type: unknown = ''): string[] {
  const types = (checkString('options.type', type) || 'auto').split(',');
  if (types.every((name) => /^[^/\0-][^/\0]*$/.test(name))) return types;
  throw invalidValue('options.type', 'the name of a type of filesystem', type);
}

function checkRequest(source: PathLike | null, given: NewMountOptions | undefined): MountRequest {
  const name = source === null ? '' : unquoted(() => checkPath('source', source));
  // mount(8) decodes no escapes, and a password may look as if it had one.
  const options = listWords(given?.options ?? '', { parse: splitMountOptions });
  toBytes('source', name);
  for (const { key, value } of options) {
    if (key === '') throw invalidValue('options.options', 'free of options without a name', '=');
    toBytes('options.options', key + (value ?? ''));
  }
  return {
    source: name,
    types: checkTypes(given?.type),
    options,
    useHelper: checkBoolean('options.helper', given?.helper ?? true),
    directory: workingDirectory(),
  };
}

function* remount(attempt: Attempt, request: MountRequest): Steps<Mount> {
  const { source, types, useHelper } = request;
  const options = yield* resolveOptions(attempt, request.options);
  const sorted = new SortedOptions(options);
  const [type = ''] = types;
  const isForHelper = useHelper && source !== '' && sorted.operations.size === 1;
  const program = isForHelper ? findMountHelper(type) : undefined;
  if (program === undefined) return yield* remountSteps(attempt, options, source !== '');
  const changes: Changes = [sorted.afterHelper, sorted.propagation];
  const forHelper = { ...request, program, type, options: sorted.forHelper, changes };
  return yield* remountByHelper(attempt, forHelper);
}

function* perform(
  attempt: Attempt,
  request: MountRequest,
  sorted: SortedOptions,
  source: CheckedFile,
): Steps<Mount> {
  const { operations, flags, propagation } = sorted;
  attempt.secrets.note([{ key: 'source', value: request.source }]);
  attempt.secrets.note(request.options);

  if (operations.has('remount')) return yield* remount(attempt, request);
  const changes: Changes = [
    sorted.changesWith(flags.restrictsBind ? flags.change(false) : []),
    propagation,
  ];
  if (sorted.isBind)
    return yield* bindSteps(attempt, { source, recursive: operations.has('rbind'), changes });
  if (operations.has('move')) return yield* moveSteps(attempt, source, changes);

  const namesNothing =
    /^(?:none)?$/.test(request.source) && /^(?:auto|none)$/.test(request.types.join());
  if (namesNothing && sorted.isOnlyPropagation) {
    yield* attempt.keepMount();
    return yield* changeKept(attempt, changes);
  }
  const options = yield* resolveOptions(attempt, request.options);
  return yield* mountFilesystem(attempt, { ...request, source: request.source || 'none', options });
}

function mountSteps(
  name: PathLike | null,
  at: Place,
  given: NewMountOptions | undefined,
  form: Form,
): Steps<Mount> {
  checkKeys(given, ['type', 'options', 'helper', 'create', ...PLACE_KEYS], form);
  const request = checkRequest(name, given);
  const place = checkDestination('place', at, given);
  const sorted = new SortedOptions(request.options);
  // Like mount(8), it makes nothing through a dangling link of the caller's own.
  if (sorted.directoryMode !== null) {
    place.creation = [sorted.directoryMode, true, !place.isPlain || place.creation !== null];
  }
  const isMove = sorted.operations.has('move') && !sorted.isBind;
  const source = checkFile('source', request.source, isMove ? given : undefined);
  return Attempt.at(place, (attempt) => perform(attempt, request, sorted, source));
}

/**
 * Makes what mount(8) makes from the same words: a new mount, a bind, a move or a remount. It reads
 * no fstab. If the call fails or is given up, [no mount
 * stays](mounting.md#what-a-failed-call-leaves), and its loop device is freed.
 *
 * @param source - A device, an image, a tag such as `UUID=…`, a server's export, or any name for a
 * filesystem that needs none. It is the caller's, except that `root` and `pid` hold for that of a move.
 * @param place - Where to mount it.
 * @returns The mount.
 * @throws `ENOENT` if the source or the place does not exist.
 * @throws `ENODEV` if the kernel has no such type.
 * @throws `EINVAL` if the filesystem refuses its source or an option. The message says why.
 * @throws `EBUSY` if the source is in use, or already mounted there.
 * @throws `EIO` if a helper fails. The message has what it printed.
 * @throws `EPERM` if the caller lacks `CAP_SYS_ADMIN`.
 * @example
 * ```js
 * import { mount } from 'fsinfo/context';
 *
 * const options = 'size=64m,nosuid';
 * const cache = await mount('cache', '/mnt/cache', { type: 'tmpfs', options, create: true });
 * console.log(cache.options); // rw,nosuid,relatime
 * ```
 */
export async function mount(
  source: PathLike | null,
  place: Place,
  options?: NewMountOptions & WaitOptions,
): Promise<Mount> {
  return runAsync(mountSteps(source, place, options, 'promise'), options);
}

/** The synchronous form of `mount()`. */
export function mountSync(source: PathLike | null, place: Place, options?: NewMountOptions): Mount {
  return runSync(mountSteps(source, place, options, 'sync'));
}
