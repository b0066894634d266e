import { EventEmitter } from 'node:events';
import { resolve } from 'node:path';
import { checkBoolean, checkInteger, checkOptionKeys, INT32_MAX } from '../core/arguments.js';
import { FsinfoError } from '../core/fsinfo-error.js';
import { FILTER_KEYS, type MountFilter, mountFilter } from '../mounts/filter.js';
import { checkPid } from '../core/call-options.js';
import { utabPath } from '../formats/paths.js';
import { checkSignal, Deadline } from '../core/deadline.js';
import { Backlog } from './backlog.js';
import type { MountEvent, WatchedMount } from './event.js';
import { type Delta, type Feed, type Mechanism, openFeed } from './feed.js';
import { WatchedTable } from './watched-table.js';

export interface WatchOptions extends MountFilter {
  /**
   * Watch the mounts as [this process](watching.md#another-process) sees them. The watcher closes
   * when the process ends.
   */
  pid?: number | undefined;
  /**
   * Whether to follow libmount's utab too, and give each mount its `userOptions`.
   * @defaultValue `false`
   */
  userspace?: boolean | undefined;
  /**
   * Also rescan after so many milliseconds without a rescan, to find [silent
   * changes](watching.md#silent-changes).
   */
  interval?: number | undefined;
  /** Closes the watcher. A `for await` loop then throws an `AbortError`. */
  signal?: AbortSignal | undefined;
}

interface WatcherEvents {
  change: [event: MountEvent];
  error: [error: Error];
  close: [];
}

/**
 * Follows a mount table; `watchMounts()` makes one. Its events, replayed in order on the first
 * `mounts`, give the kernel's table. It emits:
 *
 * - `'change'`, with a `MountEvent`. `mounts` already includes it, and any that were found with it.
 * - `'error'`, when it has failed and closed. A `for await` loop throws the error. With neither a
 *   loop nor a listener, it is an uncaught exception.
 * - `'close'`, when it has closed for any reason.
 *
 * Its properties are:
 */
export class MountWatcher extends EventEmitter<WatcherEvents> {
  readonly #table: WatchedTable;
  readonly #feed: Feed;
  readonly #deadline: Deadline;
  #mechanism: Mechanism = 'mountinfo';
  #referenced = true;
  #closed = false;
  #failure: Error | undefined;
  #refreshes: { resolve(): void; reject(error: Error): void }[] = [];
  /** Each loop's backlog, and what wakes the loop. */
  readonly #loops = new Map<Backlog, (() => void) | undefined>();
  /** Events wait here for the first loop, unless a listener takes them. */
  #unclaimed: Backlog | undefined = new Backlog();

  /** @internal */
  constructor(options: WatchOptions) {
    super();
    checkOptionKeys(options, ['pid', ...FILTER_KEYS, 'userspace', 'interval', 'signal']);
    const { userspace = false, interval, signal } = options;
    this.#table = new WatchedTable(
      mountFilter(options),
      checkBoolean('options.userspace', userspace),
    );
    if (interval !== undefined) checkInteger('options.interval', interval, 1, INT32_MAX);
    checkSignal(signal);

    const [feed, first] = openFeed({
      pid: checkPid(options.pid),
      keepTable: true,
      interval,
      utabPath: userspace ? resolve(utabPath()) : undefined,
      onDelta: (delta) => {
        this.#receive(delta);
      },
      onError: (error) => {
        this.#fail(error);
      },
    });
    this.#feed = feed;
    try {
      this.#apply(first);
    } catch (error) {
      feed.close();
      throw error;
    }

    this.#deadline = new Deadline({ signal });
    const abort = (): void => {
      this.#end(this.#deadline.errorFor({ syscall: 'poll' }));
    };
    if (this.#deadline.passed) abort();
    else this.#deadline.onPassed(abort);
  }

  /**
   * The mounts now, oldest first. Do not modify them. A change makes a new array, so an old one is
   * a snapshot.
   */
  get mounts(): WatchedMount[] {
    return this.#table.mounts;
  }

  /**
   * [How it learns of changes](watching.md#mechanisms): `'fanotify'`, `'listmount'` or
   * `'mountinfo'`.
   */
  get mechanism(): Mechanism {
    return this.#mechanism;
  }

  /**
   * Reads the whole table now.
   *
   * @returns Resolves once every change made before the call has been emitted.
   * @throws `ERR_INVALID_STATE` if the watcher is closed.
   */
  refresh(): Promise<void> {
    return new Promise((resolve, reject) => {
      if (this.#closed) throw closedError();
      this.#refreshes.push({ resolve, reject });
      this.#feed.refresh();
      this.#hold();
    });
  }

  /** Makes the watcher keep the process alive, as it does at first. */
  ref(): this {
    this.#referenced = true;
    this.#hold();
    return this;
  }

  /** Lets the process exit while the watcher is open. */
  unref(): this {
    this.#referenced = false;
    this.#hold();
    return this;
  }

  /**
   * Stops, and frees its thread and descriptors. A loop ends after the events that were waiting for
   * it, and `mounts` stays as it was last seen.
   */
  close(): void {
    this.#end();
  }

  /** Closes the watcher at the end of a `using` block. */
  [Symbol.dispose](): void {
    this.#end();
  }

  /** Gives each event to a `for await` loop. Leaving the loop closes the watcher. */
  [Symbol.asyncIterator](): AsyncGenerator<MountEvent, void, undefined> {
    const backlog = this.#unclaimed ?? new Backlog();
    this.#unclaimed = undefined;
    this.#loops.set(backlog, undefined);
    const loop = this.#drain(backlog);
    // A generator puts these off until its pending next() is over, which only closing brings about.
    const [finish, fail] = [loop.return.bind(loop), loop.throw.bind(loop)];
    loop.return = (value) => {
      this.#end();
      return finish(value);
    };
    loop.throw = (error) => {
      this.#end();
      return fail(error);
    };
    return loop;
  }

  async *#drain(backlog: Backlog): AsyncGenerator<MountEvent, void, undefined> {
    for (;;) {
      const events = backlog.takeAll();
      if (events.length > 0) yield* events;
      else if (this.#failure) throw this.#failure;
      else if (this.#closed) return;
      else await new Promise<void>((wake) => this.#loops.set(backlog, wake));
    }
  }

  #apply(delta: Delta): MountEvent[] {
    if (delta.mechanism) this.#mechanism = delta.mechanism;
    return this.#table.apply(delta);
  }

  #receive(delta: Delta): void {
    if (this.#closed) return;
    const events = this.#apply(delta);
    if (this.listenerCount('change') > 0) this.#unclaimed = undefined;
    this.#unclaimed?.add(events);
    for (const [backlog, wake] of this.#loops) {
      backlog.add(events);
      wake?.();
    }
    this.#announce(events);
    if (delta.refreshes === 0) return;
    for (const refresh of this.#refreshes.splice(0, delta.refreshes)) refresh.resolve();
    this.#hold();
  }

  #announce(events: readonly MountEvent[]): void {
    for (const event of events) {
      if (this.#closed) return;
      try {
        this.emit('change', event);
      } catch (error) {
        // The listener's fault is an uncaught exception, and costs no later event.
        process.nextTick(() => {
          throw error;
        });
      }
    }
  }

  #hold(): void {
    this.#feed.hold(this.#referenced || this.#refreshes.length > 0);
  }

  #fail(error: Error): void {
    if (error instanceof FsinfoError && error.code === 'ESRCH') {
      this.#end();
      return;
    }
    // A loop takes the error by throwing it, which must not count as unhandled.
    if (this.#loops.size === 0 || this.listenerCount('error') > 0) {
      process.nextTick(() => this.emit('error', error));
    }
    this.#end(error);
  }

  #end(failure?: Error): void {
    if (this.#closed) return;
    this.#closed = true;
    this.#failure = failure;
    this.#feed.close();
    this.#deadline.release();
    for (const wake of this.#loops.values()) wake?.();
    for (const refresh of this.#refreshes.splice(0)) {
      if (failure) refresh.reject(failure);
      else refresh.resolve();
    }
    process.nextTick(() => this.emit('close'));
  }
}

function closedError(): Error {
  return Object.assign(new Error('The watcher is closed'), { code: 'ERR_INVALID_STATE' });
}

/**
 * Starts to [watch the mount table](watching.md). It reads the table once on the calling thread,
 * and does all later work on a thread of its own. A mount that enters the filters is reported as a
 * `mount`, and one that leaves them as an `unmount`.
 *
 * @returns A watcher that is already listening, with `mounts` filled in.
 * @throws `ESRCH` if there is no process `pid`.
 * @example
 * ```ts
 * import { watchMounts } from 'fsinfo';
 *
 * for await (const { type, mount } of watchMounts({ types: 'nfs,nfs4' })) {
 *   console.log(type, mount.mountPoint);
 * }
 * ```
 */
export function watchMounts(options: WatchOptions = {}): MountWatcher {
  return new MountWatcher(options);
}
