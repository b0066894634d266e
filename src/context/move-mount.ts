import type { Mount } from '../core/mount.js';
import type { Changes } from '../addon/changing.js';
import { runAsync, runSync, type Steps } from '../addon/steps.js';
import { checkKeys, type Form } from '../core/call-options.js';
import type { WaitOptions } from '../core/deadline.js';
import type { Place } from '../query/target.js';
import { Attempt } from './attempt.js';
import { CHANGE_CAUSES, MISMATCH } from './outcome.js';
import { checkDestination, type CheckedFile, checkFile } from './place.js';
import { PLACE_KEYS, type PlaceOptions } from './place.js';

const CAUSES = {
  ...CHANGE_CAUSES,
  EINVAL:
    'the source is not a mount point, is locked, or sits on a shared mount; or it is unbindable and the place is shared',
  ELOOP: 'a mount cannot be moved into itself',
  ENOTDIR: MISMATCH,
};

export function moveSteps(attempt: Attempt, from: CheckedFile, changes: Changes): Steps<Mount> {
  return attempt.runForMount({ source: from.path, causes: CAUSES }, (binding, ticket, handle) =>
    binding.moveMount(ticket, handle, from.value, changes),
  );
}

function checkMove(
  from: Place,
  to: Place,
  options: PlaceOptions | undefined,
  form: Form,
): Steps<Mount> {
  checkKeys(options, PLACE_KEYS, form);
  const source = checkFile('from', from, options);
  return Attempt.at(checkDestination('to', to, options), (attempt) =>
    moveSteps(attempt, source, [[], []]),
  );
}

/**
 * Moves a mount with all that is below it. It keeps its ID, and its open files stay open. `root` and
 * `pid` hold for both paths.
 *
 * @param from - Its mount point.
 * @param to - Its new place.
 * @returns The mount, at its new place.
 * @throws `EINVAL` if `from` is not a mount point, or its parent mount is shared.
 * @throws `ELOOP` if `to` lies within the mount.
 */
export async function moveMount(
  from: Place,
  to: Place,
  options?: PlaceOptions & WaitOptions,
): Promise<Mount> {
  return runAsync(checkMove(from, to, options, 'promise'), options);
}

/** The synchronous form of `moveMount()`. */
export function moveMountSync(from: Place, to: Place, options?: PlaceOptions): Mount {
  return runSync(checkMove(from, to, options, 'sync'));
}
