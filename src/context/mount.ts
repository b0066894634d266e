import { checkBoolean, checkString, invalidValue } from '../core/arguments.js';
import type { Mount } from '../core/mount.js';
import { checkPath, type PathLike } from '../core/path-like.js';
import type { Changes } from '../addon/changing.js';
import { runAsync, runSync, type Steps } from '../addon/steps.js';
import { checkKeys, type Form } from '../core/call-options.js';
import { findMountHelper } from '../filesystems/mount-helpers.js';
import type { WaitOptions } from '../core/deadline.js';
import { type CheckedPlace, checkPlace, type Place, toBytes } from './arguments.js';
import { Attempt } from './attempt.js';
import { bindSteps } from './bind.js';
import { NO_CONFIGURATION } from './configuration.js';
import { resolveOptions } from './driver-options.js';
import { mountByHelper, workingDirectory } from './helper.js';
import { splitMountOptions } from './layers.js';
import { mountFilesystem, type MountRequest } from './mount-filesystem.js';
import { moveSteps } from './move-mount.js';
import { remountSteps } from './remount.js';
import { unquoted } from '../options/secrets.js';
import { CHANGE_CAUSES } from './set-mount-options.js';
import { SortedOptions } from './sort-options.js';
import { listWords, type MountWords } from './words.js';

/** What mount(8) takes as `-t`, `-o` and `-i`. */
export interface NewMountOptions {
  /** Without it, or as `''` or `auto`, it is read from the device. Of `ext4,xfs` each is tried in turn. */
  type?: string | undefined;
  options?: MountWords | undefined;
  /** Whether to run `mount.TYPE` where there is one. True by default. */
  helper?: boolean | undefined;
}

function checkTypes(type: unknown = ''): string[] {
  const types = (checkString('options.type', type) || 'auto').split(',');
  if (types.every((name) => /^[^/\0-][^/\0]*$/.test(name))) return types;
  throw invalidValue('options.type', 'the name of a type of filesystem', type);
}

function checkRequest(
  source: PathLike | null,
  place: Place,
  given: NewMountOptions | undefined,
  form: Form,
): MountRequest {
  checkKeys(given, ['type', 'options', 'helper'], form);
  const name = source === null ? '' : unquoted(() => checkPath('source', source));
  // mount(8) decodes no escapes, and a password may look as if it had one.
  const options = listWords(given?.options ?? '', splitMountOptions);
  toBytes('source', name);
  for (const { key, value } of options) {
    if (key === '') throw invalidValue('options.options', 'free of options without a name', '=');
    toBytes('options.options', key + (value ?? ''));
  }
  return {
    source: name,
    place: checkPlace(place),
    types: checkTypes(given?.type),
    options,
    useHelper: checkBoolean('options.helper', given?.helper ?? true),
    directory: workingDirectory(),
  };
}

function change(attempt: Attempt, place: CheckedPlace, changes: Changes): Steps<Mount> {
  return attempt.finish({ path: place.path, causes: CHANGE_CAUSES }, (binding, ticket, handle) =>
    binding.remount(ticket, handle, place.value, changes, NO_CONFIGURATION, true),
  );
}

function* remount(attempt: Attempt, request: MountRequest): Steps<Mount> {
  const { source, place, types, useHelper } = request;
  const options = yield* resolveOptions(attempt, request.options);
  const sorted = new SortedOptions(options);
  const [type = ''] = types;
  const isForHelper = useHelper && source !== '' && sorted.operations.size === 1;
  const program = isForHelper ? findMountHelper(type) : undefined;
  if (program === undefined) return yield* remountSteps(attempt, place, options, source !== '');
  const { propagation } = sorted;
  const forHelper = { ...request, program, type, options: sorted.forHelper, propagation };
  return yield* mountByHelper(attempt, forHelper);
}

function* perform(attempt: Attempt, request: MountRequest, sorted: SortedOptions): Steps<Mount> {
  const { place, types } = request;
  const { operations, flags, treeFlags, propagation, directoryMode } = sorted;
  const source = checkPlace(request.source, 'source');
  if (directoryMode !== null && typeof place.value !== 'number') {
    const path = place.value;
    yield* attempt.run(
      { path: place.path },
      (binding, ticket, handle) => binding.makeDirectories(ticket, handle, path, directoryMode),
      () => undefined,
    );
  }

  if (operations.has('remount')) return yield* remount(attempt, request);
  if (sorted.isBind) {
    const own = flags.restrictsBind ? flags.change(false) : [];
    const changes: Changes = [[...treeFlags.change(true), ...own], propagation];
    return yield* bindSteps(attempt, {
      source,
      place,
      recursive: operations.has('rbind'),
      changes,
    });
  }
  if (operations.has('move')) return yield* moveSteps(attempt, source, place, propagation);

  const namesNothing = /^(?:none)?$/.test(request.source) && /^(?:auto|none)$/.test(types.join());
  if (namesNothing && sorted.isOnlyPropagation) {
    return yield* change(attempt, place, [[], propagation]);
  }
  const options = yield* resolveOptions(attempt, request.options);
  return yield* mountFilesystem(attempt, { ...request, source: request.source || 'none', options });
}

function* mountSteps(request: MountRequest): Steps<Mount> {
  const sorted = new SortedOptions(request.options);
  const attempt = new Attempt();
  attempt.secrets.note([{ key: 'source', value: request.source }]);
  attempt.secrets.note(request.options);
  try {
    return yield* perform(attempt, request, sorted);
  } finally {
    yield* attempt.close();
  }
}

/**
 * Makes what mount(8) makes from the same words, and gives the mount. It reads no fstab. If the
 * call fails or is given up, no mount and no loop device stays.
 */
export async function mount(
  source: PathLike | null,
  place: Place,
  options?: NewMountOptions & WaitOptions,
): Promise<Mount> {
  return runAsync(mountSteps(checkRequest(source, place, options, 'promise')), options);
}

/** `mount` on the calling thread. */
export function mountSync(source: PathLike | null, place: Place, options?: NewMountOptions): Mount {
  return runSync(mountSteps(checkRequest(source, place, options, 'sync')));
}
