import { checkBoolean, invalidValue } from '../core/arguments.js';
import type { Mount } from '../core/mount.js';
import type { Changes, NativeIdmap } from '../addon/changing.js';
import { runAsync, runSync, type Steps } from '../addon/steps.js';
import { checkKeys, type Form } from '../core/call-options.js';
import type { WaitOptions } from '../core/deadline.js';
import type { Option } from '../options/parse.js';
import type { Place } from '../query/target.js';
import { Attempt } from './attempt.js';
import { type BindIdmap, checkIdmap } from './idmap.js';
import { propagationOf, toChanges } from './mount-flags.js';
import { LOCKED, MISMATCH } from './outcome.js';
import { checkDestination, type CheckedFile, checkFile } from './place.js';
import { type NewPlaceOptions, PLACE_KEYS } from './place.js';
import { listWords, type MountWords } from './words.js';

/** How to bind. */
export interface BindOptions extends NewPlaceOptions {
  /**
   * Flags and propagation, such as `ro,nosuid,rslave`, as `setMountOptions()` takes them. Flags that
   * are not named are the source's. With `pid`, the propagation is `rslave` unless one is named.
   */
  options?: MountWords | undefined;
  /**
   * Binds the mounts below the source too, and applies `options` and `idmap` to each.
   * @defaultValue `false`
   */
  recursive?: boolean | undefined;
  /**
   * Shows the files under other owners. It needs Linux 5.12. With the word `idmap` among the
   * `options` it holds for the top mount alone, and with `ridmap` for all.
   */
  idmap?: BindIdmap | undefined;
  /** Resolves the source as if this directory were `/`, as `root` does for the place. */
  sourceRoot?: Place | undefined;
}

export interface BindRequest {
  source: CheckedFile;
  recursive: boolean;
  changes: Changes;
  idmap?: NativeIdmap;
  mapsRecursively?: boolean;
}

const CAUSES = {
  EINVAL:
    'the source is unbindable or has locked mounts below it, or it or the place is in another namespace',
  ENOTDIR: MISMATCH,
  EPERM: LOCKED,
};

export function bindSteps(attempt: Attempt, request: BindRequest): Steps<Mount> {
  const { source, recursive, idmap = null, mapsRecursively = false } = request;
  const [flags, named] = request.changes;
  // As a peer of its source, it would let the container mount things in the caller's namespace.
  const isSlave = attempt.place.pid !== 0 && named.length === 0;
  const changes: Changes = [flags, isSlave ? [propagationOf('rslave') ?? 0] : named];
  return attempt.runForMount({ source: source.path, causes: CAUSES }, (binding, ticket, handle) =>
    binding.bind(ticket, handle, source.value, recursive, changes, idmap, mapsRecursively),
  );
}

const isIdmapWord = ({ key, value }: Option): boolean => /^r?idmap$/.test(key) && value === null;

function checkBind(
  source: Place,
  place: Place,
  given: BindOptions | undefined,
  form: Form,
): Steps<Mount> {
  checkKeys(given, ['options', 'recursive', 'idmap', 'sourceRoot', 'create', ...PLACE_KEYS], form);
  const recursive = checkBoolean('options.recursive', given?.recursive ?? false);
  const idmap = checkIdmap(given?.idmap);
  const words = listWords(given?.options ?? '');
  const idmapWord = words.findLast(isIdmapWord)?.key;
  if (idmapWord !== undefined && idmap === null) {
    throw invalidValue('options.options', 'free of this word, unless "idmap" is given', idmapWord);
  }
  const request = {
    source: checkFile('source', source, { root: given?.sourceRoot }, 'options.sourceRoot'),
    recursive,
    changes: toChanges(
      'options.options',
      words.filter((word) => !isIdmapWord(word)),
      recursive,
    ),
    idmap,
    mapsRecursively: recursive && idmapWord !== 'idmap',
  };
  return Attempt.at(checkDestination('place', place, given), (attempt) =>
    bindSteps(attempt, request),
  );
}

/**
 * Shows a directory, a file or a device node at a second place. The new mount has its flags before
 * it can be seen there. If the call fails or is given up, [nothing stays
 * mounted](mounting.md#what-a-failed-call-leaves).
 *
 * @param source - What to show. It is the caller's, even with `pid`.
 * @param place - Where to show it: a directory for a directory, and a file for anything else.
 * @returns The new mount.
 * @throws `ENOENT` if the source or the place does not exist.
 * @throws `ENOTDIR` if only one of the two is a directory.
 * @throws `EPERM` if the caller lacks `CAP_SYS_ADMIN`, or a user namespace has locked a flag.
 * @throws `EINVAL` if the source is unbindable, or in another namespace.
 * @example
 * ```js
 * import { bind } from 'fsinfo/context';
 *
 * const view = await bind('/mnt/share', '/mnt/view', { options: 'ro', create: true });
 * console.log(view.readOnly); // true
 * ```
 */
export async function bind(
  source: Place,
  place: Place,
  options?: BindOptions & WaitOptions,
): Promise<Mount> {
  return runAsync(checkBind(source, place, options, 'promise'), options);
}

/** The synchronous form of `bind()`. */
export function bindSync(source: Place, place: Place, options?: BindOptions): Mount {
  return runSync(checkBind(source, place, options, 'sync'));
}
