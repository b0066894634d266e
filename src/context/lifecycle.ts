// The state of a context, and each of its steps as a call that either form can run.
import { checkBoolean } from '../core/arguments.js';
import { isShortage } from '../core/shortage.js';
import { addon } from '../addon/addon.js';
import { type Call, callAsync, callSync } from '../addon/call.js';
import type { Setting } from '../addon/changing.js';
import type { ReplyReader } from '../addon/reply.js';
import type { OptionList } from '../options/option-list.js';
import { checkKeys, type Form } from '../core/call-options.js';
import type { WaitOptions } from '../core/deadline.js';
import { Command } from '../addon/fsconfig.js';
import type { Place } from '../query/target.js';
import { checkName, toSetting } from './arguments.js';
import { closeCall } from './attempt.js';
import { SUPERBLOCK_FLAGS, toAttributes } from './mount-flags.js';
import { type KernelMessage, type Outcome } from '../addon/records/outcome.js';
import { readOutcome, throwIfFailed } from './outcome.js';
import { checkFile } from './place.js';
import { Secrets } from '../options/secrets.js';

/** Where a context stands, which decides the steps that it can take. */
export type Phase = 'configuring' | 'created' | 'mounted' | 'failed' | 'disposed';

/** How to create a filesystem. */
export interface CreateOptions {
  /**
   * Fails rather than reuse a superblock, which would ignore the parameters. It needs Linux 6.6.
   * @defaultValue `false`
   */
  exclusive?: boolean | undefined;
}

/** How to mount a filesystem. */
export interface MountOptions {
  /** Those of the mount and not of its filesystem, such as `ro,nosuid,noatime`. */
  options?: OptionList | undefined;
}

const STANDING: Readonly<Record<Phase, string>> = {
  configuring: 'has not been created',
  created: 'is created, and waits to be mounted',
  mounted: 'is already mounted',
  failed: 'has failed, and can only be disposed',
  disposed: 'is disposed',
};

function invalidState(step: string, standing: string): TypeError {
  const error = new TypeError(`Cannot ${step}: the context ${standing}`);
  return Object.assign(error, { code: 'ERR_INVALID_STATE' });
}

export class Lifecycle {
  phase: Phase = 'configuring';
  fsType: string | null = null;
  readonly messages: KernelMessage[] = [];
  readonly #handle = addon().newAttempt();
  readonly #secrets = new Secrets();
  /** The superblock flags that have been set, the latest last. */
  readonly #flags = new Set<string>();
  #busy = false;

  open(fsType: string): Call<void> {
    const name = checkName('fsType', fsType);
    this.fsType = fsType;
    return {
      syscall: 'fsopen',
      start: (binding, ticket) => binding.openContext(ticket, this.#handle, name),
      read: (reader) => {
        throwIfFailed(readOutcome(reader), { fsType });
      },
    };
  }

  pick(place: Place): Call<void> {
    const { value, path } = checkFile('place', place);
    this.phase = 'mounted';
    return {
      syscall: 'fspick',
      path,
      start: (binding, ticket) => binding.pickContext(ticket, this.#handle, value),
      read: (reader) => {
        throwIfFailed(readOutcome(reader), { path });
      },
    };
  }

  set(parameters: readonly { key: string; value: unknown }[]): Call<void> {
    const settings = parameters.map(({ key, value }) => toSetting(key, value));
    this.#expect('set a parameter', 'configuring', 'mounted');
    this.#secrets.note(parameters);
    return {
      syscall: 'fsconfig',
      start: (binding, ticket) => binding.configureContext(ticket, this.#handle, settings),
      read: (reader) => {
        for (const { key } of parameters) {
          throwIfFailed(this.#record(reader), { fsType: this.fsType });
          if (!Object.hasOwn(SUPERBLOCK_FLAGS, key)) continue;
          this.#flags.delete(key);
          this.#flags.add(key);
        }
      },
    };
  }

  create(options: CreateOptions | undefined, form: Form): Call<void> {
    checkKeys(options, ['exclusive'], form);
    const exclusive = checkBoolean('options.exclusive', options?.exclusive ?? false);
    this.#expect('create', 'configuring');
    return this.#command(exclusive ? Command.CreateExclusive : Command.Create, 'created');
  }

  reconfigure(): Call<void> {
    this.#expect('reconfigure', 'mounted');
    if (this.#flags.has('dirsync')) {
      throw invalidState('reconfigure', "was given 'dirsync', which only create takes: pick anew");
    }
    // After a mount or a reconfiguration the kernel forgets the values of these flags, but not that
    // they were named. Unless they are set again it clears them, and `ro` becomes `rw`.
    const flags = [...this.#flags].map((key) => toSetting(key, null));
    return this.#command(Command.Reconfigure, 'mounted', flags);
  }

  mount(place: Place, options: MountOptions | undefined, form: Form): Call<void> {
    const { value, path } = checkFile('place', place);
    checkKeys(options, ['options'], form);
    const attributes = toAttributes(options?.options ?? '');
    this.#expect('mount', 'created');
    return {
      syscall: 'fsmount',
      path,
      start: (binding, ticket) => binding.mountContext(ticket, this.#handle, value, attributes),
      read: (reader) => {
        const outcome = this.#record(reader);
        // A target that would not open has left the context untouched.
        if (outcome.syscall !== 'open') this.#advance(outcome, 'mounted');
        throwIfFailed(outcome, { path });
      },
    };
  }

  disposeSync(): void {
    if (this.phase === 'disposed') return;
    this.phase = 'disposed';
    callSync(closeCall(this.#handle));
  }

  /** `wait` can end the waiting, but never the disposal. */
  async dispose(wait: WaitOptions | undefined): Promise<void> {
    try {
      checkKeys(wait, [], 'promise');
      if (this.phase === 'disposed') return;
      this.phase = 'disposed';
      await callAsync(closeCall(this.#handle), wait);
    } catch (error) {
      this.#release();
      if (!isShortage(error)) throw error;
    }
  }

  /** Runs a step on the pool. One that is given up leaves the context in no known state. */
  async run(step: Call<void>, wait: WaitOptions | undefined): Promise<void> {
    this.#busy = true;
    try {
      await callAsync(step, wait);
    } catch (error) {
      const { code } = error as NodeJS.ErrnoException;
      if (code === 'ETIMEDOUT' || code === 'ABORT_ERR') this.#release();
      throw error;
    } finally {
      this.#busy = false;
    }
  }

  #release(): void {
    this.phase = 'disposed';
    addon().releaseAttempt(this.#handle);
  }

  #expect(step: string, ...phases: Phase[]): void {
    if (!phases.includes(this.phase)) throw invalidState(step, STANDING[this.phase]);
    if (this.#busy) throw invalidState(step, 'has another step under way');
  }

  #command(command: Command, next: Phase, before: Setting[] = []): Call<void> {
    const settings: Setting[] = [...before, [command, '', '']];
    return {
      syscall: 'fsconfig',
      start: (binding, ticket) => binding.configureContext(ticket, this.#handle, settings),
      read: (reader) => {
        let outcome = this.#record(reader);
        for (let read = 1; read < settings.length && outcome.code === 0; read++) {
          outcome = this.#record(reader);
        }
        this.#advance(outcome, next);
        throwIfFailed(outcome, { fsType: this.fsType });
      },
    };
  }

  #record(reader: ReplyReader): Outcome {
    const outcome = readOutcome(reader, this.#secrets);
    this.messages.push(...outcome.messages);
    return outcome;
  }

  #advance({ code }: Outcome, next: Phase): void {
    if (this.phase !== 'disposed') this.phase = code === 0 ? next : 'failed';
  }
}
