// How a step ended, and the error that says why in the kernel's words or, failing those, in ours.
import { constants } from 'node:os';
import { FsinfoError } from '../core/fsinfo-error.js';
import { decodeOutcome, kernelWords, type Outcome } from '../addon/records/outcome.js';
import type { ReplyReader } from '../addon/reply.js';
import { isMountFlag } from './mount-flags.js';
import type { Secrets } from '../options/secrets.js';

/** What a step was about, for its error. */
export interface Subject {
  /** The type of the filesystem, where it is known. */
  fsType?: string | null | undefined;
  path?: string | undefined;
  /** Stands for `open` and `mount` in an error. */
  syscall?: string;
  /** The path of what is bound or moved. */
  source?: string | undefined;
  /** What an errno of the mount calls means for this step, where the kernel has no words. */
  causes?: Partial<Record<keyof typeof constants.errno, string>>;
}

export const LOCKED =
  'operation not permitted (it takes CAP_SYS_ADMIN, and a flag that came with a user namespace is locked)';

export const MISMATCH = 'a directory can be mounted only on a directory, and a file only on a file';

export const CHANGE_CAUSES = {
  EBUSY: 'a file on it is open for writing',
  EINVAL: 'not a mount point of this namespace',
  EPERM: LOCKED,
};

export function readOutcome(reader: ReplyReader, secrets?: Secrets): Outcome {
  const outcome = decodeOutcome(reader);
  const { key, messages } = outcome;
  if (secrets) for (const line of messages) line.message = secrets.hideIn(line.message);
  return { ...outcome, key: key && (secrets?.nameOf(key) ?? key) };
}

/** Some drivers complain only to the kernel's log. */
export function silentRefusal(fsType: string | null | undefined, key = ''): string {
  const what = key === '' ? 'Its source or parameters were' : `'${key}' was`;
  return `${fsType ? `${fsType}: ` : ''}${what} refused, and dmesg may say why`;
}

const MOUNT_CALL = /^(?:mount|mount_setattr|move_mount|open_tree|fs(?:open|pick|config|mount))$/;

/** What an errno means here, where that is more than its stock description says. */
function explain({ code, syscall, key }: Outcome, subject: Subject): string | undefined {
  const { EINVAL, ENODEV, ENOSYS, EPERM } = constants.errno;
  const { fsType, causes = {} } = subject;
  if (code === ENOSYS && syscall !== 'mount') {
    return 'the mount API needs Linux 5.2, and a seccomp profile that allows it';
  }
  if (key !== '') return silentRefusal(fsType, key);
  const cause = Object.entries(causes).find(
    ([name]) => constants.errno[name as keyof typeof causes] === code,
  );
  if (cause && MOUNT_CALL.test(syscall)) return cause[1];
  if (code === EPERM) return 'operation not permitted (it takes CAP_SYS_ADMIN)';
  if (code === ENODEV && fsType && (syscall === 'fsopen' || syscall === 'mount')) {
    return `the kernel has no filesystem type '${fsType}'`;
  }
  if (code !== EINVAL) return undefined;
  if (syscall === 'fspick') return 'not a mount point';
  if (syscall === 'umount') return 'not a mount point, or one that this namespace may not unmount';
  return syscall === 'fsconfig' || syscall === 'mount' ? silentRefusal(fsType) : undefined;
}

export function throwIfFailed(outcome: Outcome, subject: Subject): void {
  const { code, key } = outcome;
  if (code === 0) return;
  const syscall = (/^(?:open|mount)$/.test(outcome.syscall) && subject.syscall) || outcome.syscall;
  let reason = kernelWords(outcome) || explain(outcome, subject);
  if (reason && isMountFlag({ key, value: null })) {
    reason += ' (it is a flag of the mount: pass it to mount())';
  }
  const path = outcome.argument === 'source' ? subject.source : outcome.path || subject.path;
  throw new FsinfoError({ code, syscall, path, reason });
}
