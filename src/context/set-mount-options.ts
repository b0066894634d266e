import { checkBoolean } from '../core/arguments.js';
import { runAsync, runSync, type Steps } from '../addon/steps.js';
import { checkKeys, type Form } from '../core/call-options.js';
import type { WaitOptions } from '../core/deadline.js';
import type { Place } from '../query/target.js';
import { Attempt } from './attempt.js';
import { toChanges } from './mount-flags.js';
import { CHANGE_CAUSES } from './outcome.js';
import { checkDestination, PLACE_KEYS, type PlaceOptions } from './place.js';
import { listWords, type MountWords } from './words.js';

/** How far a change of options goes. */
export interface MountChangeOptions extends PlaceOptions {
  /**
   * Changes every mount of the tree. The flags change for all of them or for none.
   * @defaultValue `false`
   */
  recursive?: boolean | undefined;
}

function changeSteps(
  given: Place,
  words: MountWords,
  options: MountChangeOptions | undefined,
  form: Form,
): Steps<void> {
  checkKeys(options, ['recursive', ...PLACE_KEYS], form);
  const place = checkDestination('place', given, options);
  const recursive = checkBoolean('options.recursive', options?.recursive ?? false);
  const changes = toChanges('words', listWords(words, { name: 'words' }), recursive);
  return Attempt.at(place, (attempt) =>
    attempt.run(
      { path: place.path, causes: CHANGE_CAUSES },
      (binding, ticket, handle) => binding.changeMount(ticket, handle, changes),
      () => undefined,
    ),
  );
}

/**
 * Changes the flags and the propagation of one mount. Flags that are not named stay, and neither
 * its filesystem nor any other bind of that is touched.
 *
 * @param place - Its mount point.
 * @param words - [Flags and propagation](mounting.md#flags-and-propagation), such as `ro,nosuid,rslave`.
 * @throws `EINVAL` if the place is not a mount point.
 * @throws `EBUSY` for `ro`, while a file on it is open for writing.
 * @throws `EPERM` if the caller lacks `CAP_SYS_ADMIN`, or a user namespace has locked a flag.
 * @example
 * ```js
 * import { setMountOptions } from 'fsinfo/context';
 *
 * await setMountOptions('/mnt/share', 'ro,nosuid', { recursive: true });
 * ```
 */
export async function setMountOptions(
  place: Place,
  words: MountWords,
  options?: MountChangeOptions & WaitOptions,
): Promise<void> {
  return runAsync(changeSteps(place, words, options, 'promise'), options);
}

/** The synchronous form of `setMountOptions()`. */
export function setMountOptionsSync(
  place: Place,
  words: MountWords,
  options?: MountChangeOptions,
): void {
  runSync(changeSteps(place, words, options, 'sync'));
}
