import type { FileHandle } from 'node:fs/promises';
import { checkInteger, invalidType } from '../core/arguments.js';
import { type Failure, FsinfoError } from '../core/fsinfo-error.js';
import { checkPath, isPathLike, type PathLike, toNativePath } from '../core/path-like.js';
import { type Call, callAsync, callSync } from '../addon/call.js';
import { checkKeys } from '../core/call-options.js';
import { descriptorOf } from '../query/target.js';
import type { WaitOptions } from '../core/deadline.js';
import type { BlockDevice } from '../core/block-device.js';
import { readDevices } from '../addon/records/block-device.js';

/** A node, a link to one or a bind of one; an open node (`O_PATH` will do); or a device number. */
export type Device = PathLike | number | FileHandle | { major: number; minor: number };

const UINT32_MAX = 2 ** 32 - 1;

/** Node has no constant for it. */
const ENOTBLK = 15;

/** `code` is for a number that no device has. */
function oneDeviceCall(
  start: Call<unknown>['start'],
  code: Failure['code'],
  path?: string,
): Call<BlockDevice> {
  const syscall = 'statx';
  return {
    syscall,
    path,
    start,
    read(reader) {
      const [device] = readDevices(reader);
      if (device) return device;
      throw new FsinfoError({ code, syscall, path, reason: 'no block device has its number' });
    },
  };
}

export function blockDeviceCall(device: unknown): Call<BlockDevice> {
  if (isPathLike(device)) {
    const path = checkPath('device', device);
    const bytes = toNativePath('device', path);
    return oneDeviceCall((binding, ticket) => binding.deviceByPath(ticket, bytes), 'ENXIO', path);
  }
  const fd = descriptorOf('device', device);
  if (fd !== undefined) {
    return oneDeviceCall((binding, ticket) => binding.deviceByDescriptor(ticket, fd), 'ENXIO');
  }
  const given = (device ?? {}) as { major?: unknown; minor?: unknown };
  if (given.major === undefined && given.minor === undefined) {
    throw invalidType('device', 'a path, a descriptor or { major, minor }', device);
  }
  const major = checkInteger('device.major', given.major, 0, UINT32_MAX);
  const minor = checkInteger('device.minor', given.minor, 0, UINT32_MAX);
  return oneDeviceCall((binding, ticket) => binding.deviceByNumber(ticket, major, minor), ENOTBLK);
}

export function listDevicesCall(): Call<BlockDevice[]> {
  return {
    syscall: 'read',
    start: (binding, ticket) => binding.listDevices(ticket),
    read: readDevices,
  };
}

/**
 * Describes a block device as lsblk does. It reads `/sys`, so it needs no privilege and no udev, and
 * it does not open the device.
 *
 * @param device - Its node, a link to that or a bind of it, a descriptor of it, or its number.
 * @returns The device, with the names of its parents and children.
 * @throws `ENOTBLK` if it is not a block device, or no block device has that number.
 * @throws `ENXIO` if the node is left from a device that has gone.
 * @throws `ENOENT` if the path does not exist, or `/sys` is not mounted.
 * @example
 * ```ts
 * import { blockDevice } from 'fsinfo';
 *
 * const { size, readOnly, children } = await blockDevice('/dev/vdb');
 * console.log(size, readOnly, children);
 * ```
 */
export async function blockDevice(device: Device, options?: WaitOptions): Promise<BlockDevice> {
  checkKeys(options, [], 'promise');
  return callAsync(blockDeviceCall(device), options);
}

/** The synchronous form of `blockDevice()`. */
export function blockDeviceSync(device: Device): BlockDevice {
  return callSync(blockDeviceCall(device));
}

/**
 * Lists the block devices of the machine, empty ones too, as `lsblk --all` does.
 *
 * @returns Each device once, in the order of their numbers.
 * @throws `ENOENT` if `/sys` is not mounted.
 * @example
 * ```js
 * import { listBlockDevices } from 'fsinfo';
 *
 * for (const { path, type, size } of await listBlockDevices()) console.log(path, type, size);
 * ```
 */
export async function listBlockDevices(options?: WaitOptions): Promise<BlockDevice[]> {
  checkKeys(options, [], 'promise');
  return callAsync(listDevicesCall(), options);
}

/** The synchronous form of `listBlockDevices()`. */
export function listBlockDevicesSync(): BlockDevice[] {
  return callSync(listDevicesCall());
}
