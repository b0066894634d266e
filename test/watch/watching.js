// What the tests of the watcher share.
import { kernelSupport, watchMounts } from 'fsinfo';
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { isDeepStrictEqual } from 'node:util';
import { expect, onTestFinished, vi } from 'vitest';

export const eventually = (check) => vi.waitFor(check, { timeout: 60_000, interval: 5 });

export function expectedMechanism() {
  const { statmountSource, fanotify } = kernelSupport();
  if (!statmountSource) return 'mountinfo';
  return fanotify ? 'fanotify' : 'listmount';
}

/** A watcher that closes with the test. */
export function watch(options) {
  const watcher = watchMounts(options);
  onTestFinished(() => watcher.close());
  return watcher;
}

/** A watcher, and `expectNext('mount /a', …)`, which waits for exactly these events and gives them. */
export function record(options) {
  const watcher = watch(options);
  const events = [];
  watcher.on('change', (event) => events.push(event));
  async function expectNext(...expected) {
    const seen = () => events.map(({ type, mount }) => `${type} ${mount.mountPoint}`).sort();
    await eventually(() => expect(seen()).toEqual(expected.toSorted()));
    return events.splice(0);
  }
  return { watcher, events, expectNext };
}

/** A consumer's own copy of the table, which refuses an event that does not fit it. */
export class Replica {
  #byId;

  constructor(mounts) {
    this.#byId = new Map(mounts.map((mount) => [mount.id, mount]));
  }

  apply({ type, mount, previous }) {
    const known = this.#byId.get(mount.id);
    // A mount that changed in two ways is already up to date at its second event.
    const fits =
      type === 'mount'
        ? !known
        : known && [mount, previous].some((each) => isDeepStrictEqual(each, known));
    if (!fits && type !== 'unmount') throw new Error(`${type} of ${mount.id} does not fit`);
    if (type !== 'unmount') this.#byId.set(mount.id, mount);
    else if (!this.#byId.delete(mount.id)) throw new Error(`unmount of unknown ${mount.id}`);
  }

  get mounts() {
    return sortedById([...this.#byId.values()]);
  }
}

export const sortedById = (mounts) => mounts.toSorted((a, b) => a.id - b.id);

/** A shell in a mount namespace of its own. `run` waits for a command; `stop` for the shell's end. */
export async function container(propagation = 'private') {
  const shell = spawn('unshare', ['-m', '--propagation', propagation, 'sh'], {
    stdio: ['pipe', 'pipe', 'inherit'],
  });
  const exited = once(shell, 'exit');
  async function run(command) {
    shell.stdin.write(`${command}\necho $?\n`);
    expect(String(await once(shell.stdout, 'data'))).toBe('0\n');
  }
  async function stop() {
    shell.kill('SIGKILL');
    await exited;
  }
  onTestFinished(stop);
  await run('true');
  return { pid: shell.pid, run, stop, send: (text) => shell.stdin.write(text) };
}
