// How a step ended, and the error that says why in the kernel's words or, failing those, in ours.
import { constants } from 'node:os';
import { FsinfoError } from '../errors/fsinfo-error.js';
import type { ReplyReader } from '../native/reply.js';
import { isMountFlag } from './mount-flags.js';

/** A line of a context's log. */
export interface KernelMessage {
  severity: 'error' | 'warning' | 'info';
  message: string;
}

export interface Outcome {
  /** An errno, or 0. */
  code: number;
  syscall: string;
  messages: KernelMessage[];
}

/** What a step was about, for its error. */
interface Subject {
  /** The type of the filesystem, where it is known. */
  fsType?: string | null;
  key?: string;
  path?: string | undefined;
}

/** The kernel begins each line with a letter and a space. */
function toMessage(line: string): KernelMessage {
  const severity = line.startsWith('e') ? 'error' : line.startsWith('w') ? 'warning' : 'info';
  return { severity, message: line.slice(2).trimEnd() };
}

export function readOutcome(reader: ReplyReader): Outcome {
  return {
    code: reader.u32(),
    syscall: reader.latin1(),
    messages: reader.list(() => toMessage(reader.name())),
  };
}

/** All that the kernel said, as one line; empty if it said nothing. */
export function kernelWords({ messages }: Outcome): string {
  return messages.map(({ message }) => message).join('; ');
}

/** Some drivers complain only to the kernel's log. */
export function silentRefusal({ fsType, key }: Subject): string {
  const what = key === undefined ? 'Its source or parameters were' : `'${key}' was`;
  return `${fsType ? `${fsType}: ` : ''}${what} refused, and dmesg may say why`;
}

/** What an errno means here, where that is more than its stock description says. */
function explain({ code, syscall }: Outcome, subject: Subject): string | undefined {
  const { EINVAL, ENODEV, ENOSYS, EPERM } = constants.errno;
  if (code === ENOSYS) return 'the mount API needs Linux 5.2, and a seccomp profile that allows it';
  if (subject.key !== undefined) return silentRefusal(subject);
  if (code === EPERM) return 'operation not permitted (it takes CAP_SYS_ADMIN)';
  if (code === ENODEV && syscall === 'fsopen') {
    return `the kernel has no filesystem type '${String(subject.fsType)}'`;
  }
  if (code !== EINVAL) return undefined;
  if (syscall === 'fspick') return 'not a mount point';
  if (syscall === 'umount') return 'not a mount point, or one that this namespace may not unmount';
  return syscall === 'fsconfig' ? silentRefusal(subject) : undefined;
}

export function throwIfFailed(outcome: Outcome, subject: Subject): void {
  const { code, syscall } = outcome;
  if (code === 0) return;
  let reason = kernelWords(outcome) || explain(outcome, subject);
  if (reason && subject.key && isMountFlag({ key: subject.key, value: null })) {
    reason += ' (it is a flag of the mount: pass it to mount())';
  }
  throw new FsinfoError({ code, syscall, path: subject.path, reason });
}
