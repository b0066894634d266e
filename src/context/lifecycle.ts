// The state of a context, and each of its steps as a call that either form can run.
import { checkBoolean } from '../errors/arguments.js';
import { addon, type Setting } from '../native/addon.js';
import { type Call, callAsync } from '../native/call.js';
import type { ReplyReader } from '../native/reply.js';
import type { OptionList } from '../parameters/option-list.js';
import { checkKeys, type Form } from '../query/options.js';
import type { WaitOptions } from '../waiting/deadline.js';
import { checkName, checkPlace, Command, type Place, toSetting } from './arguments.js';
import { toAttributes } from './mount-flags.js';
import { type KernelMessage, type Outcome, readOutcome, throwIfFailed } from './outcome.js';

/** Where a context stands, which decides the steps that it can take. */
export type Phase = 'configuring' | 'created' | 'mounted' | 'failed' | 'disposed';

/** How to create a filesystem. */
export interface CreateOptions {
  /** Fail rather than reuse a superblock, which would ignore the parameters. Needs Linux 6.6. */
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

/** The keys of the flags that every superblock has. */
const SUPERBLOCK_FLAG = /^(?:r[ow]|(?:a|dir)?sync|(?:no)?(?:lazytime|mand))$/;

function invalidState(step: string, standing: string): TypeError {
  const error = new TypeError(`Cannot ${step}: the context ${standing}`);
  return Object.assign(error, { code: 'ERR_INVALID_STATE' });
}

export class Lifecycle {
  phase: Phase = 'configuring';
  fsType: string | null = null;
  readonly messages: KernelMessage[] = [];
  readonly #handle = addon().newContext();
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
    const { value, path } = checkPlace(place);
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
    return {
      syscall: 'fsconfig',
      start: (binding, ticket) => binding.configureContext(ticket, this.#handle, settings),
      read: (reader) => {
        for (const { key } of parameters) {
          throwIfFailed(this.#record(reader), { fsType: this.fsType, key });
          if (!SUPERBLOCK_FLAG.test(key)) continue;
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
    const { value, path } = checkPlace(place);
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

  /** Null once there is nothing left to do. */
  dispose(): Call<void> | null {
    if (this.phase === 'disposed') return null;
    return {
      syscall: 'close',
      start: (binding, ticket) => {
        this.phase = 'disposed';
        return binding.closeContext(ticket, this.#handle);
      },
      read: () => undefined,
    };
  }

  /** Runs a step on the pool. One that is given up leaves the context in no known state. */
  async run(step: Call<void>, wait: WaitOptions | undefined): Promise<void> {
    this.#busy = true;
    try {
      await callAsync(step, wait);
    } catch (error) {
      const { code } = error as NodeJS.ErrnoException;
      const disposal = code === 'ETIMEDOUT' || code === 'ABORT_ERR' ? this.dispose() : null;
      // It can fail only for want of a thread, and the descriptor is closed even then.
      if (disposal) callAsync(disposal).catch(() => undefined);
      throw error;
    } finally {
      this.#busy = false;
    }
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
    const outcome = readOutcome(reader);
    this.messages.push(...outcome.messages);
    return outcome;
  }

  #advance({ code }: Outcome, next: Phase): void {
    if (this.phase !== 'disposed') this.phase = code === 0 ? next : 'failed';
  }
}
