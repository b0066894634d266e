// Mounts through a program such as mount.nfs.
import { readSync } from 'node:fs';
import { FsinfoError } from '../core/fsinfo-error.js';
import type { Mount } from '../core/mount.js';
import type { Changes } from '../addon/changing.js';
import { readMount } from '../addon/records/mount.js';
import { runSync, runAsync, type Steps, take } from '../addon/steps.js';
import { decodeName } from '../core/names.js';
import { type Command, type Ending, runProgram } from '../devices/program.js';
import type { Option } from '../options/parse.js';
import { toBytes } from './arguments.js';
import { type Attempt, warnIfMountStays } from './attempt.js';
import { joinOptions } from './configuration.js';
import { changeKept } from './remount.js';

export interface HelperRequest {
  program: string;
  type: string;
  source: string;
  options: readonly Option[];
  /** To be made once it has succeeded. */
  changes: Changes;
  /** The working directory of the call. */
  directory: string | undefined;
}

/** How long it may take to remove what a helper left, when the caller has stopped waiting. */
const CLEANUP_MS = 1000;
const LOG_BYTES = 65_536;
const MAX_QUOTED = 2000;

/** Undefined if it has been deleted. */
export function workingDirectory(): string | undefined {
  try {
    return process.cwd();
  } catch {
    return undefined;
  }
}

function commandOf(attempt: Attempt, request: HelperRequest, mountPoint: string): Command {
  const { program, type, source, options, directory } = request;
  const refuse = (reason: string): never => {
    throw new FsinfoError({ code: 'EINVAL', syscall: 'spawn', path: program, reason });
  };
  // mount.fuse takes `PROGRAM#SOURCE` apart, and passes the second half on.
  const parts = type.startsWith('fuse') ? source.split('#', 2) : [source];
  // Helpers read their arguments by hand as often as not, so `--` would not do.
  if (parts.some((part) => part.startsWith('-'))) {
    refuse("a source that starts with '-' would be taken for a flag");
  }
  if (options.some(({ key }) => key.startsWith('-'))) {
    refuse("an option that starts with '-' would be taken for a flag");
  }
  const args = [source, mountPoint, '-o', joinOptions(options, attempt.secrets)];
  if (!program.endsWith(`/mount.${type}`)) args.push('-t', type);
  for (const arg of args) {
    toBytes('options', arg);
    if (!arg.isWellFormed()) refuse('a helper can be given only names that are valid UTF-8');
  }
  // One that is inherited works even if no path leads to it.
  const cwd = directory === workingDirectory() ? undefined : directory;
  // In a session of its own it has no terminal to ask for a password, and can be killed as a whole.
  return {
    program,
    args,
    options: { cwd, detached: true },
    syscall: 'mount',
    path: attempt.place.path,
  };
}

/** Gives how it ended and all that it printed. */
function* runHelper(
  attempt: Attempt,
  command: Command,
): Steps<{ status: Ending['status']; output: string }> {
  const log = yield* attempt.run(
    { path: command.path },
    (binding, ticket, handle) => binding.makeHelperLog(ticket, handle, LOG_BYTES),
    (reader) => reader.u32(),
  );
  const { status } = yield* runProgram({
    ...command,
    options: { ...command.options, stdio: ['ignore', log, log] },
  });
  const bytes = Buffer.alloc(LOG_BYTES + 1);
  readSync(log, bytes, 0, LOG_BYTES, 0);
  return { status, output: decodeName(bytes.subarray(0, bytes.indexOf(0))) };
}

function failure(attempt: Attempt, program: string, how: string, output: string): FsinfoError {
  const said = attempt.secrets
    .hideIn(output)
    .trim()
    .replace(/\s*\n\s*/g, '; ');
  const reason = `${program} ${how}${said && `: ${said.slice(0, MAX_QUOTED)}`}`;
  return new FsinfoError({ code: 'EIO', syscall: 'mount', path: attempt.place.path, reason });
}

const endingOf = (status: Ending['status']): string =>
  typeof status === 'string' ? `was ended by ${status}` : `exited with ${status}`;

/** Has a deadline of its own, since the caller's may have passed. The first error is the one to tell. */
function* cleanUp(attempt: Attempt): Steps<void> {
  const discard = attempt.run(
    { path: attempt.place.path },
    (binding, ticket, handle) => binding.discardHelper(ticket, handle),
    () => undefined,
  );
  try {
    yield* take({
      now: () => {
        runSync(discard);
      },
      within: () => runAsync(discard, { timeout: CLEANUP_MS }),
    });
  } catch (error) {
    warnIfMountStays(error);
  }
}

export function* mountByHelper(attempt: Attempt, request: HelperRequest): Steps<Mount> {
  const { program, changes } = request;
  const subject = { path: attempt.place.path };
  const mountPoint = yield* attempt.run(
    subject,
    (binding, ticket, handle) => binding.beginHelper(ticket, handle, changes[0].length > 0),
    (reader) => reader.name(),
  );
  const command = commandOf(attempt, request, mountPoint);
  let mayBeOurs = true;
  try {
    const { status, output } = yield* runHelper(attempt, command);
    // After a failure that the helper reports, a new mount there is more likely a rival's than its own.
    mayBeOurs = status === 0 || typeof status === 'string';
    if (status !== 0) throw failure(attempt, program, endingOf(status), output);
    const mount = yield* attempt.run(
      subject,
      (binding, ticket, handle) => binding.finishHelper(ticket, handle, changes),
      readMount,
    );
    if (mount) return mount;
    const how = "succeeded, but mounted nothing; a mount may still come, as with NFS's 'bg'";
    throw failure(attempt, program, how, output);
  } catch (error) {
    if (mayBeOurs) yield* cleanUp(attempt);
    throw error;
  }
}

export function* remountByHelper(attempt: Attempt, request: HelperRequest): Steps<Mount> {
  const { program, changes } = request;
  if (!attempt.place.isPlain) {
    const reason = `${program} would remount by a path that others can change; pass helper: false`;
    throw new FsinfoError({ code: 'EINVAL', syscall: 'mount', path: attempt.place.path, reason });
  }
  const { mountPoint } = yield* attempt.keepMount();
  const { status, output } = yield* runHelper(attempt, commandOf(attempt, request, mountPoint));
  if (status !== 0) throw failure(attempt, program, endingOf(status), output);
  return yield* changeKept(attempt, changes);
}
