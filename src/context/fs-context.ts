import { callSync } from '../addon/call.js';
import type { OptionList } from '../options/option-list.js';
import { checkKeys } from '../core/call-options.js';
import type { WaitOptions } from '../core/deadline.js';
import type { Place } from '../query/target.js';
import type { SettingValue } from './arguments.js';
import { type CreateOptions, Lifecycle, type MountOptions, type Phase } from './lifecycle.js';
import type { KernelMessage } from '../addon/records/outcome.js';
import { listWords } from './words.js';

/**
 * A filesystem that is being set up or reconfigured: open or pick, set, create or reconfigure,
 * mount, dispose. A timeout or an abort of any step disposes of the context. The
 * [guide](context.md) has examples.
 */
export class FsContext implements Disposable, AsyncDisposable {
  readonly #life: Lifecycle;

  private constructor(life: unknown) {
    if (!(life instanceof Lifecycle)) throw new TypeError('Use FsContext.open or FsContext.pick');
    this.#life = life;
  }

  /**
   * Begins a new filesystem.
   *
   * @param fsType - Its type, such as `tmpfs`.
   * @returns A context in the phase `configuring`.
   * @throws `ENODEV` if the kernel has no such type.
   * @throws `EPERM` if the caller lacks `CAP_SYS_ADMIN`.
   * @throws `ENOSYS` if the kernel or a seccomp filter does not offer the mount API.
   */
  static async open(fsType: string, wait?: WaitOptions): Promise<FsContext> {
    checkKeys(wait, [], 'promise');
    const life = new Lifecycle();
    await life.run(life.open(fsType), wait);
    return new FsContext(life);
  }

  /** The synchronous form of `FsContext.open()`. */
  static openSync(fsType: string): FsContext {
    const life = new Lifecycle();
    callSync(life.open(fsType));
    return new FsContext(life);
  }

  /**
   * Takes up a mounted filesystem, to reconfigure it for every mount that it has.
   *
   * @param place - One of its mount points.
   * @returns A context in the phase `mounted`.
   * @throws `EINVAL` if the place is not a mount point.
   */
  static async pick(place: Place, wait?: WaitOptions): Promise<FsContext> {
    checkKeys(wait, [], 'promise');
    const life = new Lifecycle();
    await life.run(life.pick(place), wait);
    return new FsContext(life);
  }

  /** The synchronous form of `FsContext.pick()`. */
  static pickSync(place: Place): FsContext {
    const life = new Lifecycle();
    callSync(life.pick(place));
    return new FsContext(life);
  }

  /** Decides which steps can follow. */
  get phase(): Phase {
    return this.#life.phase;
  }

  /** All that the kernel has said so far, oldest first. */
  get messages(): KernelMessage[] {
    return [...this.#life.messages];
  }

  /**
   * Sets one parameter, in the phase `configuring` or `mounted`.
   *
   * @param key - Its name.
   * @param value - Without one it is a flag.
   * @throws `EINVAL` if the filesystem refuses it. The context is then as it was.
   */
  async set(key: string, value: SettingValue = null, wait?: WaitOptions): Promise<void> {
    checkKeys(wait, [], 'promise');
    return this.#life.run(this.#life.set([{ key, value }]), wait);
  }

  /** The synchronous form of `fsContext.set()`. */
  setSync(key: string, value: SettingValue = null): void {
    callSync(this.#life.set([{ key, value }]));
  }

  /**
   * Sets several parameters in turn, up to the first that is refused.
   *
   * @param options - Such as `size=64m,mode=700`.
   */
  async setOptions(options: OptionList, wait?: WaitOptions): Promise<void> {
    checkKeys(wait, [], 'promise');
    return this.#life.run(this.#life.set(listWords(options)), wait);
  }

  /** The synchronous form of `fsContext.setOptions()`. */
  setOptionsSync(options: OptionList): void {
    callSync(this.#life.set(listWords(options)));
  }

  /**
   * Makes the superblock, which may read a disk or wait for a server. It leads from the phase
   * `configuring` to `created`.
   */
  async create(options?: CreateOptions & WaitOptions): Promise<void> {
    return this.#life.run(this.#life.create(options, 'promise'), options);
  }

  /** The synchronous form of `fsContext.create()`. */
  createSync(options?: CreateOptions): void {
    callSync(this.#life.create(options, 'sync'));
  }

  /**
   * Mounts what was created, once. It leads from the phase `created` to `mounted`, in which the
   * context can reconfigure the filesystem.
   *
   * @param place - Where to mount it.
   */
  async mount(place: Place, options?: MountOptions & WaitOptions): Promise<void> {
    return this.#life.run(this.#life.mount(place, options, 'promise'), options);
  }

  /** The synchronous form of `fsContext.mount()`. */
  mountSync(place: Place, options?: MountOptions): void {
    callSync(this.#life.mount(place, options, 'sync'));
  }

  /** Applies to a mounted filesystem the parameters set since the last time. */
  async reconfigure(wait?: WaitOptions): Promise<void> {
    checkKeys(wait, [], 'promise');
    return this.#life.run(this.#life.reconfigure(), wait);
  }

  /** The synchronous form of `fsContext.reconfigure()`. */
  reconfigureSync(): void {
    callSync(this.#life.reconfigure());
  }

  /**
   * Lets go of the context, which shuts its filesystem down unless that is mounted. It is safe at
   * any time, more than once, and while a step is under way. A timeout or an abort ends only the
   * waiting.
   */
  async dispose(wait?: WaitOptions): Promise<void> {
    return this.#life.dispose(wait);
  }

  /** The synchronous form of `fsContext.dispose()`. */
  disposeSync(): void {
    this.#life.disposeSync();
  }

  /** Lets `using` dispose of it. */
  [Symbol.dispose](): void {
    this.disposeSync();
  }

  /** Lets `await using` dispose of it. */
  [Symbol.asyncDispose](): Promise<void> {
    return this.dispose();
  }
}
