// Runs a program as a step, with no shell.
import type { ChildProcess, SpawnOptions } from 'node:child_process';
import { closeSync, constants, openSync } from 'node:fs';
import { type Steps, take } from '../addon/steps.js';
import { childProcess } from '../core/child-process.js';
import type { Deadline } from '../core/deadline.js';
import { FsinfoError } from '../core/fsinfo-error.js';
import { permissionError } from '../core/permission.js';
import { orElse } from '../core/shortage.js';

export interface Command {
  program: string;
  args: readonly string[];
  /** If it is given up, one that is `detached` is ended with all that it has started. */
  options: SpawnOptions;
  /** These two are for the error of a timeout. */
  syscall: string;
  path: string | undefined;
}

export interface Ending {
  /** An exit status, or the name of a signal. */
  status: number | string;
  /** Both are empty unless they are pipes. */
  stdout: Buffer;
  stderr: string;
}

/** How long a group that is killed may take to end. One that waits for a dead device never does. */
const DYING_MS = 1000;

/** Node's own error lists the arguments, and so perhaps a password. */
function spawnError(error: unknown, program: string): FsinfoError {
  const { errno } = error as NodeJS.ErrnoException;
  const call = { syscall: 'spawn', path: program };
  return (
    permissionError(error, '--allow-child-process', call) ??
    new FsinfoError({ ...call, code: errno ? -errno : 'EIO' })
  );
}

function endingOf(status: Ending['status'], stdout: Buffer[], stderr: Buffer[]): Ending {
  return { status, stdout: Buffer.concat(stdout), stderr: String(Buffer.concat(stderr)) };
}

/** Kills it, and then calls `done`. If it outlives the signal, it does not keep us alive. */
function giveUp(child: ChildProcess, isGroup: boolean, done: () => void): void {
  child.removeAllListeners('close').unref();
  child.stdout?.destroy();
  child.stderr?.destroy();
  try {
    const isRunning = child.exitCode === null && child.signalCode === null;
    if (child.pid !== undefined && isRunning) {
      process.kill(isGroup ? -child.pid : child.pid, 'SIGKILL');
    }
  } catch {
    // It is no longer ours to kill.
  }
  // What a group leaves behind can be cleared only once it has ended.
  const timer = setTimeout(done, isGroup ? DYING_MS : 0);
  child.once('close', () => {
    clearTimeout(timer);
    done();
  });
}

/** More than the event loop of `spawnSync` takes, and fewer than it needs with its pipes. */
const DESCRIPTORS_TO_SPAWN = 8;

/** Throws EMFILE where `spawnSync` would, since that leaks a descriptor if it cannot finish its loop. */
function requireRoomToSpawn(program: string): void {
  const held: number[] = [];
  try {
    orElse(undefined, () => {
      while (held.length < DESCRIPTORS_TO_SPAWN) held.push(openSync(program, constants.O_RDONLY));
    });
  } finally {
    for (const fd of held) closeSync(fd);
  }
}

function launch<Result>(program: string, start: () => Result): Result {
  requireRoomToSpawn(program);
  try {
    return start();
  } catch (error) {
    throw spawnError(error, program);
  }
}

function runNow({ program, args, options }: Command): Ending {
  const { error, status, signal, output } = launch(program, () =>
    childProcess().spawnSync(program, args, { ...options, maxBuffer: Infinity }),
  );
  if (error) throw spawnError(error, program);
  const chunks = (fd: number): Buffer[] => [Buffer.from(output[fd] ?? '')];
  return endingOf(status ?? String(signal), chunks(1), chunks(2));
}

function runWithin(command: Command, deadline: Deadline | undefined): Promise<Ending> {
  return new Promise((resolve, reject) => {
    if (deadline?.passed) throw deadline.errorFor(command);
    const { program, args, options } = command;
    const child = launch(program, () => childProcess().spawn(program, args, options));
    const [stdout, stderr]: [Buffer[], Buffer[]] = [[], []];
    child.stdout?.on('data', (chunk: Buffer) => stdout.push(chunk));
    child.stderr?.on('data', (chunk: Buffer) => stderr.push(chunk));

    const stopListening = deadline?.onPassed(() => {
      giveUp(child, Boolean(options.detached), () => {
        reject(deadline.errorFor(command));
      });
    });
    child.on('error', (error) => {
      stopListening?.();
      reject(spawnError(error, program));
    });
    child.on('close', (status, signal) => {
      stopListening?.();
      resolve(endingOf(status ?? String(signal), stdout, stderr));
    });
  });
}

export function runProgram(command: Command): Steps<Ending> {
  return take({ now: () => runNow(command), within: (deadline) => runWithin(command, deadline) });
}
