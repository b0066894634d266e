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
 * mount, dispose. A timeout or an abort of any step disposes of the context.
 */
export class FsContext implements Disposable, AsyncDisposable {
  readonly #life: Lifecycle;

  private constructor(life: unknown) {
    if (!(life instanceof Lifecycle)) throw new TypeError('Use FsContext.open or FsContext.pick');
    this.#life = life;
  }

  /** Begins a new filesystem of a type such as `tmpfs`. */
  static async open(fsType: string, wait?: WaitOptions): Promise<FsContext> {
    checkKeys(wait, [], 'promise');
    const life = new Lifecycle();
    await life.run(life.open(fsType), wait);
    return new FsContext(life);
  }

  /** `open` on the calling thread. */
  static openSync(fsType: string): FsContext {
    const life = new Lifecycle();
    callSync(life.open(fsType));
    return new FsContext(life);
  }

  /** Takes up the filesystem at a mount point, to reconfigure it for every mount that it has. */
  static async pick(place: Place, wait?: WaitOptions): Promise<FsContext> {
    checkKeys(wait, [], 'promise');
    const life = new Lifecycle();
    await life.run(life.pick(place), wait);
    return new FsContext(life);
  }

  /** `pick` on the calling thread. */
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

  /** Sets one parameter. Without a value it is a flag. */
  async set(key: string, value: SettingValue = null, wait?: WaitOptions): Promise<void> {
    checkKeys(wait, [], 'promise');
    return this.#life.run(this.#life.set([{ key, value }]), wait);
  }

  /** `set` on the calling thread. */
  setSync(key: string, value: SettingValue = null): void {
    callSync(this.#life.set([{ key, value }]));
  }

  /** Sets each of these options in turn, up to the first that is refused. */
  async setOptions(options: OptionList, wait?: WaitOptions): Promise<void> {
    checkKeys(wait, [], 'promise');
    return this.#life.run(this.#life.set(listWords(options)), wait);
  }

  /** `setOptions` on the calling thread. */
  setOptionsSync(options: OptionList): void {
    callSync(this.#life.set(listWords(options)));
  }

  /** Makes the superblock, which may read a disk or wait for a server. */
  async create(options?: CreateOptions & WaitOptions): Promise<void> {
    return this.#life.run(this.#life.create(options, 'promise'), options);
  }

  /** `create` on the calling thread. */
  createSync(options?: CreateOptions): void {
    callSync(this.#life.create(options, 'sync'));
  }

  /** Mounts what was created. The context can reconfigure it afterwards. */
  async mount(place: Place, options?: MountOptions & WaitOptions): Promise<void> {
    return this.#life.run(this.#life.mount(place, options, 'promise'), options);
  }

  /** `mount` on the calling thread. */
  mountSync(place: Place, options?: MountOptions): void {
    callSync(this.#life.mount(place, options, 'sync'));
  }

  /** Applies to a mounted filesystem the parameters set since the last time. */
  async reconfigure(wait?: WaitOptions): Promise<void> {
    checkKeys(wait, [], 'promise');
    return this.#life.run(this.#life.reconfigure(), wait);
  }

  /** `reconfigure` on the calling thread. */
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

  /** `dispose` on the calling thread. */
  disposeSync(): void {
    this.#life.disposeSync();
  }

  [Symbol.dispose](): void {
    this.disposeSync();
  }

  [Symbol.asyncDispose](): Promise<void> {
    return this.dispose();
  }
}
