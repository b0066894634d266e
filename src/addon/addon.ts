// What the addon offers, and the one way to it. It loads on first use.
import { loadAddon } from './load.js';
import type { ChangingAddon } from './changing.js';
import type { NativePath, NativePlace, Operation, RawReply } from './operation.js';
import type { Selection } from './selection.js';

export type { NativePath, RawReply };

type QueryOperation = Operation<[target: NativePlace, flags: number, pid: number, maxAge: number]>;

/** Holds a device or an image that is being probed. */
type ProbedDeviceHandle = object;

/** What native/binding/ exports. */
export interface Addon extends ChangingAddon {
  attach(words: Uint32Array, settle: Settle, useStatmount: boolean): void;
  cancel(ticket: number): void;
  /** For a call that queued behind stuck ones, the ms since its turn came; otherwise Infinity. */
  sinceLateTurn(ticket: number): number;
  /** The text of a mount whose record is at the start of `sharedWords`; or undefined, to ask `query`. */
  quickLookup(path: string, maxAge?: number): string | undefined;
  /** Whether a reply with the path's statfs is in `sharedWords`. If not, ask `query`. */
  quickStatfs(path: string): true | undefined;
  query: QueryOperation;
  isMountPoint: QueryOperation;
  mountAt: Operation<
    [path: NativePlace, flags: number, pid: number, maxAge: number, base: Uint8Array]
  >;
  workingDirectory: Operation<[pid: number]>;
  statfsMounts: Operation<[paths: NativePath, ids: Float64Array, measure: boolean, pid: number]>;
  listMounts: Operation<[pid: number, selection: Selection | undefined]>;
  listKeptMounts: Operation<[pid: number, maxAge: number, knownSerial: number]>;
  listNamespace: Operation<
    [
      file: NativePath | number,
      inode: number,
      id: number,
      base: Uint8Array,
      selection: Selection | undefined,
    ]
  >;
  discoverNamespaces: Operation<[]>;
  locate: Operation<[path: NativePlace, pid: number, maxAge: number]>;
  parseMountinfo: Operation<[document: Uint8Array]>;
  kernelSupport: Operation<[]>;
  statx: Operation<[target: NativePath | number, flags: number, mask: number]>;
  statfs: Operation<[target: NativePath | number]>;
  statmount: Operation<[id: number, mask: number, namespaceId: number]>;
  listmount: Operation<[id: number, flags: number, namespaceId: number]>;
  createWatch(notify: () => void): NativeWatch;
  deviceByPath: Operation<[path: NativePath]>;
  deviceByDescriptor: Operation<[fd: number]>;
  deviceByNumber: Operation<[major: number, minor: number]>;
  listDevices: Operation<[]>;
  listBtrfsMembers: Operation<[]>;
  findHolds: Operation<
    [mounts: (readonly [id: number, mountPoint: NativePath, isPart: boolean])[]]
  >;
  listNeighbours: Operation<[]>;
  newProbedDevice(): ProbedDeviceHandle;
  openProbedDevice: Operation<[handle: ProbedDeviceHandle, path: NativePath]>;
  readDeviceEnds: Operation<[handle: ProbedDeviceHandle]>;
  closeProbedDevice(handle: ProbedDeviceHandle): void;
}

/** The other side of native/binding/watch.cc. Once it is closed, its methods do nothing. */
export interface NativeWatch {
  start(pid: number, keepTable: boolean, interval: number, utabPath: NativePath): RawReply;
  take(): RawReply | undefined;
  refresh(): void;
  hold(keepLoopAlive: boolean): void;
  close(): void;
}

type Settle = (ticket: number, reply: RawReply) => void;

/** Every small reply overwrites it, so a reply is decoded as soon as it arrives. */
export const sharedWords = new Uint32Array(1024);

/** Who waits for the reply to each ticket. */
export const waiting = new Map<number, (reply: RawReply) => void>();

let loaded: Addon | undefined;

export function addon(): Addon {
  return (loaded ??= load());
}

function load(): Addon {
  const useStatmount = readBackendSetting();
  const binding = loadAddon() as Addon;
  binding.attach(sharedWords, (ticket, reply) => waiting.get(ticket)?.(reply), useStatmount);
  return binding;
}

function readBackendSetting(): boolean {
  const setting = process.env.FSINFO_BACKEND ?? '';
  if (setting === '' || setting === 'auto' || setting === 'mountinfo') {
    return setting !== 'mountinfo';
  }
  throw new TypeError(`FSINFO_BACKEND must be "auto" or "mountinfo", not "${setting}"`);
}
