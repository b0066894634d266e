// What the sweeps try: calls whose answers do not vary. Each is `{ name, call }`, and may have
//   prepare, undo   which run before and after it, without the shortage
//   isTidy          it keeps no descriptor and, if it fails, has changed no mount
//   mayFail         its usual answer is an error on some back end
//   asksFilesystem  its answer, or the way to its target, depends on the filesystem at `path`
import * as library from 'fsinfo';
import * as context from 'fsinfo/context';
import * as syscalls from 'fsinfo/syscalls';
import { openSync, readFileSync } from 'node:fs';
import { basename, dirname } from 'node:path';
import { inspect } from 'node:util';

const { FsContext } = context;

function one(entry, name, args = [], { shape = (answer) => answer, ...rest } = {}) {
  const call = async () => shape(await entry[name](...args));
  return { name, detail: inspect(args).slice(0, 80), call, ...rest };
}

const both = (entry, name, ...rest) => [name, `${name}Sync`].map((n) => one(entry, n, ...rest));

const ASKS = { asksFilesystem: true };
const OF_THE_MOUNT = ['MOUNT_INFO', 'MOUNT_POINT', 'MOUNT_TOPOLOGY', 'MOUNT_ALL', 'DEVICES'];

/** `path` is a mount with a `file` in it, of which `bound` is a bind; `pid` is in a container. */
export function queries(path, bound, pid) {
  const all = library.fsinfoSync(path, 'FSINFO_ATTRIBUTE_INFO').map(({ name }) => name);
  const namespace = `/proc/${pid}/ns/mnt`;
  const findEntry = (found) => found.find(({ pids }) => pids.includes(pid));
  const entry = findEntry(library.listMountNamespacesSync());
  const { uniqueId } = library.fsinfoSync(path, 'MOUNT_INFO');
  const closing = (watcher) => {
    watcher.close();
    return [watcher.mounts, watcher.mechanism];
  };
  process.chdir(path);

  function within(scope) {
    const mount = library.fsinfoSync(path, 'MOUNT_INFO', scope);
    const inRoot = { root: dirname(path), ...scope };
    const targets = [path, `${path}/`, `${path}/file`, bound, mount, { id: mount.id }];
    return [
      ...targets.map((target) => both(library, 'fsinfo', [target, all, scope], ASKS)),
      ...[path, `${path}/`, bound, mount].map((target) =>
        both(library, 'fsinfo', [target, OF_THE_MOUNT, scope]),
      ),
      both(library, 'fsinfo', [path, 'VOLUME_NAME', scope], ASKS),
      both(library, 'fsinfo', [path, all, { maxAge: 1, ...scope }], ASKS),
      both(library, 'fsinfo', [path, 'MOUNT_INFO', { maxAge: 1, ...scope }]),
      both(library, 'listMounts', [{ maxAge: 1, ...scope }]),
      both(library, 'getValue', [path, ':mnt:info', scope]),
      both(library, 'isMountPoint', [path, scope]),
      both(library, 'fsinfo', [`../${basename(path)}`, 'MOUNT_INFO', inRoot]),
      both(library, 'diskUsage', [basename(path), inRoot], ASKS),
      both(library, 'diskUsage', [path, scope], ASKS),
      both(library, 'mountHealth', [path, scope], ASKS),
      both(library, 'mountHealth', [bound, scope], ASKS),
      both(library, 'listMounts', [scope]),
      both(library, 'listDiskUsage', [{ under: path, ...scope }], ASKS),
      both(library, 'whereMounted', [path, { namespaces: [namespace, entry], ...scope }]),
      one(library, 'waitForMount', [path, { timeout: 100, ...scope }]),
      one(library, 'waitForUnmount', [`${path}/file`, { timeout: 100, ...scope }], ASKS),
      one(library, 'watchMounts', [{ userspace: true, ...scope }], { shape: closing }),
    ].flat();
  }

  return [
    within({}),
    within({ pid }),
    both(library, 'fsinfo', ['file', all], ASKS),
    both(library, 'fsinfo', [openSync('file'), all], ASKS),
    both(library, 'listMounts', [{ namespace }]),
    both(library, 'listMounts', [{ namespace: entry }]),
    both(library, 'listMountNamespaces', [], { shape: findEntry }),
    one(library, 'kernelSupport'),
    both(syscalls, 'statfs', ['.'], ASKS),
    both(syscalls, 'statx', ['file'], { mayFail: true, ...ASKS }),
    both(syscalls, 'statmount', [uniqueId ?? 2 ** 32], { mayFail: true }),
    both(syscalls, 'listmount', [], { mayFail: true }),
  ].flat();
}

/** `path` is a mount with a `file` in it. Without root there is no `device`, and so no usual answer. */
export function devices(path, device) {
  const [given, isTidy] = [device ?? '/dev/null', true];
  const traits = { isTidy, mayFail: !device };
  const findOurs = (all) => all.find((each) => each.path === device);
  return [
    both(library, 'probeDevice', [given], traits),
    both(library, 'blockDevice', [given], traits),
    both(library, 'mountsOfDevice', [given], traits),
    both(library, 'listBlockDevices', [], { isTidy, shape: findOurs }),
    both(library, 'fsinfo', [`${path}/file`, ['DEVICES', 'SUBVOLUME']], { isTidy, ...ASKS }),
    both(library, 'whyBusy', [path], { isTidy, shape: ({ holders }) => holders }),
  ].flat();
}

/** Most need nothing of the system. test/verify has those that run blkid. */
export function texts() {
  const mountinfo = readFileSync('/proc/self/mountinfo', 'utf8');
  const mounts = library.listMountsSync();
  const fstab = 'cache /proc tmpfs size=1m 0 0';
  const parsing = { shape: (parser) => parser.parse('size=1m') };
  const calls = {
    defineParameters: [['cachefs', { size: { type: 'size' } }], parsing],
    diffMounts: [[mounts, mounts.slice(1)]],
    formatFstab: [[library.parseFstab(fstab).entries]],
    formatMountinfo: [[mounts[0]]],
    formatOptions: [[[{ key: 'ro', value: null }]]],
    fstabPath: [],
    hasRegularMtab: [],
    isNetworkFs: [['nfs']],
    isPseudoFs: [['proc']],
    isValidTag: [['LABEL=a']],
    mangle: [['a b']],
    matchFsType: [['ext4', 'noxfs']],
    matchOptions: [['ro', 'ro']],
    mountTree: [[mounts], { shape: (roots) => roots.length }],
    mtabPath: [],
    parametersOf: [['tmpfs'], parsing],
    parseFstab: [[fstab]],
    parseMountinfo: [[mountinfo]],
    parseOptions: [['ro']],
    parseSwaps: [['/swap file 1 0 -2']],
    parseUtab: [['SRC=a TARGET=/b OPTS=x-c']],
    pathToBuffer: [['a']],
    resolveTag: [['ID=none']],
    swapsPath: [],
    unmangle: [['a\\040b']],
    utabPath: [],
    verifyFstab: [[fstab]],
  };
  return Object.entries(calls).map(([name, rest]) => one(library, name, ...rest));
}

const occupy = (place) => () => {
  context.mountSync('x', place, { type: 'tmpfs' });
  context.mountSync('x', `${place}/below`, { type: 'tmpfs', options: 'X-mount.mkdir' });
};

const vacate =
  (...places) =>
  () => {
    for (const place of places.filter((path) => library.isMountPointSync(path))) {
      context.unmountSync(place, { recursive: true });
    }
  };

/** Each step of a context, after those that lead up to it. */
function contextSteps(place) {
  let made;
  const undo = () => {
    made?.disposeSync();
    vacate(place)();
  };
  const steps = [['set', 'size', '1m'], ['setOptions', 'mode=700'], ['create'], ['mount', place]];
  const later = [['reconfigure'], ['dispose']];
  const stepOf = (name, args, earlier) => ({
    name: `FsContext.prototype.${String(name)}`,
    prepare() {
      made = FsContext.openSync('tmpfs');
      for (const [step, ...given] of earlier) made[`${step}Sync`](...given);
    },
    call: async () => [await made[name](...args), made.phase],
    undo,
    isTidy: true,
  });
  const keeping = { shape: (opened) => (made = opened).phase, undo, isTidy: true };
  const beginnings = [
    ...both(FsContext, 'open', ['tmpfs'], keeping),
    ...both(FsContext, 'pick', [place], { ...keeping, prepare: occupy(place) }),
  ];
  return [
    ...beginnings.map((each) => ({ ...each, name: `FsContext.${each.name}` })),
    ...[...steps, ...later].flatMap(([name, ...args], index) =>
      [name, `${name}Sync`].map((form) => stepOf(form, args, steps.slice(0, index))),
    ),
    ...[Symbol.dispose, Symbol.asyncDispose].map((name) => stepOf(name, [], steps)),
  ];
}

/** `home` has a tree of mounts at `source`, and the directories `place` and `other`. */
export function changes(home, image) {
  const [source, place, other] = ['source', 'place', 'other'].map((name) => `${home}/${name}`);
  // Numbers differ from one mount to the next.
  const shape = (mount) => [mount?.mountPoint, mount?.options, mount?.propagation];
  const making = { shape, undo: vacate(place, other), isTidy: true };
  const changing = { ...making, prepare: occupy(place) };
  const tree = { recursive: true };
  return [
    both(context, 'bind', [source, place, { options: 'ro,rslave', ...tree }], making),
    both(context, 'bind', [source, place, { pid: process.pid }], making),
    both(context, 'mount', ['x', place, { type: 'tmpfs', options: 'shared,uid=root' }], making),
    image ? both(context, 'mount', [image, place], making) : [],
    image ? both(context, 'mount', [image, place, { type: 'ext4' }], making) : [],
    both(context, 'mount', [null, place, { options: 'remount,nodev' }], changing),
    both(context, 'moveMount', [place, other], changing),
    both(context, 'setMountOptions', [place, 'ro', tree], changing),
    both(context, 'unmount', [`${place}/below`], changing),
    both(context, 'unmount', [place, tree], changing),
    both(context, 'bind', ['source', 'place', { root: home, sourceRoot: home }], making),
    both(
      context,
      'mount',
      ['x', '/place', { type: 'tmpfs', root: home, pid: process.pid }],
      making,
    ),
    both(context, 'setMountOptions', [place, 'ro', { pid: process.pid }], changing),
    both(context, 'unmount', ['/place', { root: home, ...tree }], changing),
    both(context, 'checkOptions', ['tmpfs', 'size=1m,nonsense'], { isTidy: true }),
    contextSteps(place),
  ].flat();
}
