import { checkBoolean } from '../core/arguments.js';
import { FsinfoError } from '../core/fsinfo-error.js';
import { tableCall } from '../mounts/table-call.js';
import type { Mount } from '../core/mount.js';
import type { Call } from '../addon/call.js';
import { deviceNumbers, type Selection } from '../addon/selection.js';
import { ask, runAsync, runSync, type Steps } from '../addon/steps.js';
import { Need } from '../query/facts.js';
import { checkKeys, checkPid, type Form } from '../core/call-options.js';
import { checkQueryOptions } from '../query/options.js';
import { QueryCall } from '../query/query-call.js';
import { checkTarget } from '../query/target.js';
import type { WaitOptions } from '../core/deadline.js';
import type { BlockDevice } from '../core/block-device.js';
import { blockDeviceCall, type Device, listDevicesCall } from './lookup.js';

export interface MountsOfDeviceSyncOptions {
  /**
   * Also the mounts of its partitions, and of all that is stacked on it.
   * @defaultValue `false`
   */
  recursive?: boolean | undefined;
  /** Look among the mounts of this process. The device is still named as the caller sees it. */
  pid?: number | undefined;
}

export interface MountsOfDeviceOptions extends MountsOfDeviceSyncOptions, WaitOptions {}

const numberOf = ({ major, minor }: Mount | BlockDevice): string => `${major}:${minor}`;

function withDescendants(top: BlockDevice, all: readonly BlockDevice[]): BlockDevice[] {
  const byName = new Map(all.map((device) => [device.name, device]));
  const found = new Set([top]);
  for (const { children } of found) {
    for (const child of children.flatMap((name) => byName.get(name) ?? [])) found.add(child);
  }
  return [...found];
}

const btrfsMembersCall = (): Call<string[]> => ({
  syscall: 'read',
  start: (binding, ticket) => binding.listBtrfsMembers(ticket),
  read: (reader) => reader.list(() => reader.latin1()),
});

/** The devices of a btrfs, from the first of its mounts that tells. None if they have all gone. */
function* devicesBehind(mounts: readonly Mount[], pid: number | undefined): Steps<BlockDevice[]> {
  const options = checkQueryOptions({ pid }, 'sync');
  let silent: Mount | undefined;
  for (const mount of mounts) {
    const needs = Need.Mount | Need.Devices;
    try {
      const facts = yield* ask(new QueryCall(checkTarget(mount), options, needs, (all) => all));
      if (facts.devices) return facts.devices;
      silent = mount;
    } catch (error) {
      if (!(error instanceof FsinfoError && error.code === 'ENOENT')) throw error;
    }
  }
  if (!silent) return [];
  const reason = 'there is no telling which devices hold this btrfs, which cannot be reached';
  throw new FsinfoError({ code: 'EXDEV', syscall: 'ioctl', path: silent.mountPoint, reason });
}

/** The made-up numbers of those btrfs superblocks that lie on any of the `wanted` devices. */
function* btrfsOn(
  wanted: ReadonlySet<string>,
  table: readonly Mount[],
  pid: number | undefined,
): Steps<string[]> {
  const mounts = table.filter(({ fsType }) => fsType === 'btrfs');
  const found: string[] = [];
  for (const superblock of new Set(mounts.map(numberOf))) {
    const its = mounts.filter((mount) => numberOf(mount) === superblock);
    const devices = yield* devicesBehind(its, pid);
    if (devices.some((device) => wanted.has(numberOf(device)))) found.push(superblock);
  }
  return found;
}

/** The mounts of a btrfs do not have its devices' numbers, so they can be picked only by type. */
function selectionFor(devices: readonly BlockDevice[], inBtrfs: number): Selection | undefined {
  if (inBtrfs === 0) return { devices: deviceNumbers(devices) };
  return inBtrfs === devices.length ? { types: ['btrfs'] } : undefined;
}

function* search(
  device: Device,
  options: MountsOfDeviceOptions | undefined,
  form: Form,
): Steps<Mount[]> {
  checkKeys(options, ['recursive', 'pid'], form);
  const { recursive = false, pid } = options ?? {};
  checkBoolean('options.recursive', recursive);
  const checkedPid = checkPid(pid);

  const top = yield* ask(blockDeviceCall(device));
  const goesDown = recursive && top.children.length > 0;
  const devices = goesDown ? withDescendants(top, yield* ask(listDevicesCall())) : [top];
  const wanted = new Set(devices.map(numberOf));
  const members = new Set(yield* ask(btrfsMembersCall()));
  const inBtrfs = [...wanted].filter((number) => members.has(number)).length;
  const table = yield* ask(tableCall(checkedPid, selectionFor(devices, inBtrfs)));
  const superblocks = new Set([
    ...wanted,
    ...(inBtrfs > 0 ? yield* btrfsOn(wanted, table, pid) : []),
  ]);
  return table.filter((mount) => superblocks.has(numberOf(mount)));
}

/**
 * Finds the mounts of the filesystem on a device. It goes by the device's number, so the name by which
 * that was mounted does not matter. An empty list does not prove the device unused: see
 * [Devices](devices.md#from-a-device-to-its-mounts-and-back).
 *
 * @param device - Its node, a link to that or a bind of it, a descriptor of it, or its number.
 * @returns The mounts, binds and covered ones included.
 * @throws `ENOTBLK` if it is not a block device.
 * @throws `ENXIO` if the node is left from a device that has gone.
 * @throws `EXDEV` if it belongs to a btrfs, and a mounted btrfs does not tell which devices it has.
 * @example
 * ```ts
 * import { mountsOfDevice } from 'fsinfo';
 *
 * for (const { mountPoint } of await mountsOfDevice('/dev/vdb', { recursive: true })) {
 *   console.log(mountPoint);
 * }
 * ```
 */
export async function mountsOfDevice(
  device: Device,
  options?: MountsOfDeviceOptions,
): Promise<Mount[]> {
  return runAsync(search(device, options, 'promise'), options);
}

/** The synchronous form of `mountsOfDevice()`. */
export function mountsOfDeviceSync(device: Device, options?: MountsOfDeviceSyncOptions): Mount[] {
  return runSync(search(device, options, 'sync'));
}
