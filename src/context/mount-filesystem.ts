// A new mount of a filesystem, as mount(8) goes about it.
import { probeSteps } from '../devices/probe.js';
import { FsinfoError } from '../core/fsinfo-error.js';
import type { Mount } from '../core/mount.js';
import { MOUNT_ATTR_RDONLY } from '../core/mount-attributes.js';
import type { Configuration } from '../addon/drivers.js';
import { trialCall } from '../addon/fsconfig.js';
import { ask, type Steps } from '../addon/steps.js';
import { listMountsCall } from '../mounts/list-mounts.js';
import type { Option } from '../options/parse.js';
import { findMountHelper } from '../filesystems/mount-helpers.js';
import { securityModuleOf } from '../filesystems/superblock-parameters.js';
import type { Attempt } from './attempt.js';
import { forMountCall, toConfiguration, type Told } from './configuration.js';
import { pidNamespaceOption, sourceKindOf } from './drivers.js';
import { mountByHelper } from './helper.js';
import { applied } from './mount-flags.js';
import { overlayConfiguration } from './overlay.js';
import { explainRefusal } from './refusal.js';
import { SortedOptions } from './sort-options.js';
import { findSource, noSuchSource, openLoop, type Source, withoutTag } from './source.js';

export interface MountRequest {
  source: string;
  /** To be tried in turn. */
  types: string[];
  options: Option[];
  useHelper: boolean;
  /** The working directory of the call, for a helper. */
  directory: string | undefined;
}

const CAUSES = {
  EACCES: 'the source may not be opened: it is write-protected, on a nodev mount, or closed to us',
  EBUSY: 'the source is in use, or already mounted there',
  ENOENT: 'the source, or a path among the options, does not exist',
  ENOTDIR: 'the place, or a path among the options, is not a directory',
};

const codeOf = (error: unknown): string => (error instanceof FsinfoError ? error.code : '');

const helperOf = ({ useHelper }: MountRequest, type: string): string | undefined =>
  useHelper ? findMountHelper(type) : undefined;

function* configure(attempt: Attempt, type: string, told: Told): Steps<Configuration> {
  const { secrets } = attempt;
  if (type === 'overlay') return yield* overlayConfiguration(attempt, told);
  // Until btrfs learnt contexts, in Linux 6.8, it got SELinux's options only from mount(2).
  if (type === 'btrfs' && told.options.some(({ key }) => securityModuleOf(key) === 'selinuxfs')) {
    const { takesAnything } = yield* ask(trialCall(type, []));
    if (takesAnything) return forMountCall(told, secrets);
  }
  return toConfiguration(told, secrets);
}

function* mountByKernel(attempt: Attempt, request: MountRequest, type: string): Steps<Mount> {
  const sorted = new SortedOptions(request.options);
  const { attributes } = sorted.flags;
  const flags = sorted.changesWith([[attributes, 0, false]]);
  const told = {
    origin: { type, source: request.source },
    superblockFlags: [...sorted.superblockFlags.values()],
    options: [
      ...pidNamespaceOption(type, attempt.place.pid, sorted.filesystem),
      ...sorted.filesystem,
    ],
    // The addon sees to `rro` and `rrw`, which are not for the filesystem.
    attributes: (applied(flags) & ~MOUNT_ATTR_RDONLY) | (attributes & MOUNT_ATTR_RDONLY),
  };
  const configuration = yield* configure(attempt, type, told);
  return yield* attempt.runForMount({ fsType: type, causes: CAUSES }, (binding, ticket, handle) =>
    binding.mountFilesystem(ticket, handle, [flags, sorted.propagation], configuration),
  );
}

/** Whether an error says that a device can be had only for reading. */
function* isWriteProtected(error: unknown, source: string): Steps<boolean> {
  if (!(error instanceof FsinfoError) || !['fsconfig', 'mount'].includes(error.syscall))
    return false;
  if (error.code !== 'EBUSY') return error.code === 'EROFS' || error.code === 'EACCES';
  const mounts = yield* ask(listMountsCall({ source }, 'sync'));
  return mounts.some(({ superOptions }) => /^ro(?:,|$)/.test(superOptions));
}

function* mountAs(
  attempt: Attempt,
  request: MountRequest,
  type: string,
  isDevice: boolean,
): Steps<Mount> {
  const sorted = new SortedOptions(request.options);
  const program = helperOf(request, type);
  if (program !== undefined) {
    const changes = [sorted.afterHelper, sorted.propagation] as const;
    return yield* mountByHelper(attempt, {
      ...request,
      program,
      type,
      options: sorted.forHelper,
      changes,
    });
  }
  try {
    return yield* mountByKernel(attempt, request, type);
  } catch (error) {
    const mayRetry = isDevice && !sorted.isReadOnly;
    if (!mayRetry || !(yield* isWriteProtected(error, request.source))) throw error;
    const options = [...request.options, { key: 'ro', value: null }];
    return yield* mountByKernel(attempt, { ...request, options }, type);
  }
}

/** `given` is the source as the caller named it. */
function* detectType(attempt: Attempt, { name, kind }: Source, given: string): Steps<string> {
  if (kind === 'none') {
    if (name.startsWith('//')) return 'cifs';
    if (/^[^/]+:/.test(name)) return 'nfs';
    throw noSuchSource(attempt, given, 'the source does not exist, and no type is given');
  }
  const content = yield* probeSteps(name);
  if (content?.fsType) return content.fsType;
  const reason = `it holds ${content ? 'a partition table' : 'no filesystem'}`;
  throw new FsinfoError({ code: 'EINVAL', syscall: 'mount', path: given, reason });
}

function* prepareSource(attempt: Attempt, request: MountRequest): Steps<Source> {
  const sorted = new SortedOptions(request.options);
  const kinds = request.types.map((type) => sourceKindOf(type, Boolean(helperOf(request, type))));
  if (!sorted.loop && kinds.every((kind) => kind === 'name')) {
    return { name: request.source, kind: 'none' };
  }
  const source = yield* findSource(attempt, yield* withoutTag(attempt, request.source));
  if (!sorted.loop && !(source.kind === 'image' && kinds.includes('device'))) return source;
  if (source.kind === 'none') throw noSuchSource(attempt, source.name, 'the image does not exist');
  return { name: yield* openLoop(attempt, source.name, sorted), kind: 'file' };
}

export function* mountFilesystem(attempt: Attempt, request: MountRequest): Steps<Mount> {
  const source = yield* prepareSource(attempt, request);
  const prepared = { ...request, source: source.name };
  const device = source.kind === 'none' ? null : source.name;
  const tried: string[] = [];
  let failure: unknown;
  for (const named of request.types) {
    const type = named === 'auto' ? yield* detectType(attempt, source, request.source) : named;
    // blkid names the format. Many kernels have only ntfs3 for this one.
    for (const driver of named === 'auto' && type === 'ntfs' ? [type, 'ntfs3'] : [type]) {
      tried.push(driver);
      try {
        return yield* mountAs(attempt, prepared, driver, device !== null);
      } catch (error) {
        failure = error;
        if (codeOf(error) !== 'ENODEV') break;
      }
    }
    if (!['EINVAL', 'ENODEV', 'EIO'].includes(codeOf(failure))) break;
  }
  const { filesystem: options } = new SortedOptions(request.options);
  throw yield* explainRefusal(attempt, failure, {
    types: tried,
    options,
    given: request.source,
    device,
  });
}
