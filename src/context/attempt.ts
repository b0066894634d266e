// One call of `mount`, `bind` or their kin, which may take several jobs. If its caller gives up,
// they take back what they have done.
import { FsinfoError } from '../core/fsinfo-error.js';
import type { Mount } from '../core/mount.js';
import { addon, type Addon, type RawReply } from '../addon/addon.js';
import { type Call, callSync, callWithin, type StopWaiting } from '../addon/call.js';
import type { AttemptHandle } from '../addon/changing.js';
import { readMount } from '../addon/records/mount.js';
import type { ReplyReader } from '../addon/reply.js';
import { ask, type Steps, take } from '../addon/steps.js';
import { readOutcome, type Subject, throwIfFailed } from './outcome.js';
import { Secrets } from '../options/secrets.js';
import type { CheckedPlace } from './place.js';

type Start = (binding: Addon, ticket: number, handle: AttemptHandle) => RawReply | undefined;

/**
 * How long a call that is given up still waits for a mount that is being attached. Taking one back
 * is worse than a late success: umount2 removes the top of a stack, which may be another's by then.
 */
const ATTACHING_MS = 100;

/** For a mount that could not be taken back, where the caller has been given another error. */
export function warnIfMountStays(error: unknown): void {
  if (error instanceof FsinfoError && error.code === 'EBUSY' && error.syscall === 'umount') {
    process.emitWarning(error);
  }
}

export function closeCall(handle: AttemptHandle): Call<void> {
  return {
    syscall: 'close',
    start: (binding, ticket) => binding.closeAttempt(ticket, handle),
    read: () => undefined,
  };
}

/** Relative paths in all its jobs start from the working directory in which it was made. */
export class Attempt {
  readonly secrets = new Secrets();
  readonly #handle = addon().newAttempt();

  private constructor(readonly place: CheckedPlace) {}

  /** Runs `work` with an attempt at a place, and then lets go of all that its jobs have kept. */
  static *at<Result>(
    place: CheckedPlace,
    work: (attempt: Attempt) => Steps<Result>,
  ): Steps<Result> {
    const attempt = new Attempt(place);
    const { value, path, pid, creation } = place;
    try {
      callSync({
        syscall: 'mount',
        path,
        start: (binding, ticket) => binding.setPlace(ticket, attempt.#handle, value, pid, creation),
        read: () => undefined,
      });
      return yield* work(attempt);
    } finally {
      yield* attempt.#close();
    }
  }

  /** Runs a job that replies with an outcome, and then with what `read` takes. */
  run<Result>(
    subject: Subject,
    start: Start,
    read: (reader: ReplyReader) => Result,
  ): Steps<Result> {
    const check = (reader: ReplyReader): void => {
      const source = subject.source && this.secrets.hideIn(subject.source);
      throwIfFailed(readOutcome(reader, this.secrets), { ...subject, source });
    };
    return ask({
      syscall: subject.syscall ?? 'mount',
      path: subject.path,
      start: (binding, ticket) => start(binding, ticket, this.#handle),
      giveUp: (stopWaiting) => {
        this.#giveUp(stopWaiting, check);
      },
      read: (reader) => {
        check(reader);
        return read(reader);
      },
    });
  }

  /** Runs a job that gives the mount at the place. */
  runForMount(subject: Subject, start: Start): Steps<Mount> {
    const about = { path: this.place.path, ...subject };
    return this.run(about, start, (reader) => readMount(reader) as Mount);
  }

  /** Resolves the place, which must be a mount point, for the jobs that follow. */
  keepMount(subject: Subject = {}): Steps<Mount> {
    return this.runForMount(subject, (binding, ticket, handle) =>
      binding.keepMount(ticket, handle),
    );
  }

  /** An attempt that has settled cannot be abandoned, and its reply is on the way. */
  #giveUp(stopWaiting: StopWaiting, check: (reader: ReplyReader) => void): void {
    if (addon().abandonUnlessAttaching(this.#handle)) {
      stopWaiting();
      return;
    }
    const readLate = (read: () => ReplyReader): void => {
      try {
        check(read());
      } catch (error) {
        warnIfMountStays(error);
      }
    };
    setTimeout(() => {
      if (addon().abandonAttempt(this.#handle)) stopWaiting(readLate);
    }, ATTACHING_MS).unref();
  }

  /** It never fails, and never waits past the deadline. */
  *#close(): Steps<void> {
    const release = (): void => {
      addon().releaseAttempt(this.#handle);
    };
    if (!addon().holdsAnything(this.#handle)) {
      release();
      return;
    }
    const call = closeCall(this.#handle);
    yield* take({
      now: () => {
        callSync(call);
      },
      within: (deadline) => callWithin(call, deadline).catch(release),
    });
  }
}
