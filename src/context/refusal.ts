// Why a driver refused a mount, where it tells only dmesg. Each reason is a fact that was looked up
// after the failure.
import { constants } from 'node:fs';
import { FsinfoError } from '../core/fsinfo-error.js';
import type { Mount } from '../core/mount.js';
import { ask, type Steps } from '../addon/steps.js';
import { fsinfoCall } from '../attributes/fsinfo.js';
import { blockDeviceCall } from '../devices/lookup.js';
import { probeSteps } from '../devices/probe.js';
import { listMountsCall } from '../mounts/list-mounts.js';
import { type Option, parseOptions } from '../options/parse.js';
import type { Attempt } from './attempt.js';
import { type Layer, readLayers, unescapeLayer } from './layers.js';
import { silentRefusal } from './outcome.js';
import { findFile } from './source.js';

/** A mount that the kernel has refused. */
export interface Refused {
  /** All that were tried; the error is that of the last. */
  types: readonly string[];
  options: readonly Option[];
  /** The source as the caller named it. */
  given: string;
  /** What the kernel was given for it, if that is a file. */
  device: string | null;
}

type Reason = Steps<string | null>;

/** What a driver mounts besides the format of its own name, in blkid's words. */
const OTHER_FORMATS: Readonly<Record<string, readonly string[]>> = {
  ext4: ['ext2', 'ext3', 'ext4dev'],
  msdos: ['vfat'],
  ntfs3: ['ntfs'],
  iso9660: ['udf'],
  udf: ['iso9660'],
};

/** The drivers that answer EROFS when they cannot replay a journal, and the option that skips it. */
const WITHOUT_REPLAY: Readonly<Record<string, string>> = {
  ext3: 'noload',
  ext4: 'noload',
  xfs: 'norecovery',
};

const has = (options: readonly Option[], word: string): boolean =>
  options.some(({ key }) => key === word);

const mountsOfType = (types: string): Steps<Mount[]> => ask(listMountsCall({ types }, 'sync'));

/** Null for a mount that is covered, broken or gone. */
function* uuidOf(mount: Mount): Steps<unknown> {
  try {
    return yield* ask(fsinfoCall(mount, 'VOLUME_UUID', undefined, 'sync'));
  } catch (error) {
    if (error instanceof FsinfoError && error.code !== 'ETIMEDOUT') return null;
    throw error;
  }
}

/** The mounts are asked and not their devices, one of which may be dead. */
function* duplicateUuid(given: string, device: string, uuid: string): Reason {
  const own = yield* ask(blockDeviceCall(device));
  for (const mount of yield* mountsOfType('xfs')) {
    const isOwn = mount.major === own.major && mount.minor === own.minor;
    if (isOwn || has(parseOptions(mount.superOptions), 'nouuid')) continue;
    if ((yield* uuidOf(mount)) !== uuid) continue;
    const where = `from ${mount.source} on '${mount.mountPoint}'`;
    return `the UUID ${uuid} of '${given}' is mounted already, ${where}; the option nouuid mounts a copy beside it`;
  }
  return null;
}

function* wrongContent({ types, options, given }: Refused, device: string): Reason {
  const content = yield* probeSteps(device);
  if (!content) return `blkid finds no filesystem on '${given}'`;
  const { fsType, partitionTable, uuid } = content;
  if (fsType === null) return `'${given}' holds a ${String(partitionTable)} partition table`;
  const reads = (type: string): boolean =>
    type === fsType || type.startsWith('fuseblk') || Boolean(OTHER_FORMATS[type]?.includes(fsType));
  if (!types.some(reads)) return `'${given}' holds ${fsType}`;
  if (fsType !== 'xfs' || uuid === null || has(options, 'nouuid')) return null;
  return yield* duplicateUuid(given, device, uuid);
}

/** By now a mount that was to be writable has been tried read-only too. */
function* unreplayedJournal({ options, given }: Refused, device: string, type: string): Reason {
  const word = WITHOUT_REPLAY[type];
  if (word === undefined || has(options, word)) return null;
  if (!(yield* ask(blockDeviceCall(device))).readOnly) return null;
  const state = given === device ? 'write-protected' : `write-protected as ${device}`;
  return `'${given}' is ${state}, and its journal needs replaying; ro,${word} mounts it without its last changes`;
}

function* missingLayer(attempt: Attempt, layers: readonly Layer[]): Reason {
  for (const { role, path } of layers) {
    const { type } = yield* findFile(attempt, path);
    if (type === 0) return `the ${role} '${path}' does not exist`;
    if (type !== constants.S_IFDIR) return `the ${role} '${path}' is not a directory`;
  }
  return null;
}

/** Overlay has no other reason for EBUSY, but the user may be in another namespace or spell it otherwise. */
function* layerInUse(layers: readonly Layer[]): Reason {
  for (const { superOptions, mountPoint } of yield* mountsOfType('overlay')) {
    const taken = parseOptions(superOptions)
      .filter(({ key }) => key === 'upperdir' || key === 'workdir')
      .map(({ value }) => unescapeLayer(value ?? ''));
    const layer = layers.find(({ path }) => path.startsWith('/') && taken.includes(path));
    if (layer)
      return `the ${layer.role} '${layer.path}' is in use by the overlay on '${mountPoint}'`;
  }
  return 'its upperdir, its workdir or a layer is in use as the upperdir or workdir of another overlay';
}

/** What an error says between its code and its system call. */
function wordsOf({ code, message, syscall, path }: FsinfoError): string {
  const tail = `, ${syscall}${path === undefined ? '' : ` '${path}'`}`;
  return message.slice(`${code}: `.length, -tail.length);
}

function* findReason(attempt: Attempt, error: FsinfoError, refused: Refused): Reason {
  const { types, options, device } = refused;
  const [{ code }, type = ''] = [error, types.at(-1)];
  let reason = null;
  if (type === 'overlay' && code === 'EBUSY') {
    reason = yield* layerInUse(readLayers(options));
  } else if (type === 'overlay' && ['ENOENT', 'ENOTDIR', 'EINVAL'].includes(code)) {
    reason = yield* missingLayer(attempt, readLayers(options));
  } else if (device !== null && code === 'EROFS') {
    reason = yield* unreplayedJournal(refused, device, type);
  } else if (device !== null && code === 'EINVAL') {
    reason = yield* wrongContent(refused, device);
    // The kernel may have named another fault, such as an option.
    if (reason && wordsOf(error) !== silentRefusal(type)) return `${wordsOf(error)}; ${reason}`;
  }
  return reason && `${type}: ${reason}`;
}

/** The same error with a better reason, if one can be found. */
export function* explainRefusal(
  attempt: Attempt,
  error: unknown,
  refused: Refused,
): Steps<unknown> {
  if (!(error instanceof FsinfoError) || !['fsconfig', 'mount'].includes(error.syscall))
    return error;
  try {
    const reason = yield* findReason(attempt, error, refused);
    if (reason === null) return error;
    const { errno, syscall, path } = error;
    return new FsinfoError({ code: -errno, syscall, path, reason: attempt.secrets.hideIn(reason) });
  } catch {
    // The search failed, or ran out of time. The mount's own error is the one to tell.
    return error;
  }
}
