// The conditions that the suite of real mounts runs under. `refuse` goes to seccomp.c, and
// `statmountFields` to older-statmount.c.
export const BACKENDS = {
  native: {},
  mountinfo: { env: { FSINFO_BACKEND: 'mountinfo' } },
  'seccomp-enosys': { refuse: ['ENOSYS', 'statmount', 'listmount'] },
  'seccomp-eperm': { refuse: ['EPERM', 'statmount', 'listmount'] },
  'no-statx': { refuse: ['EPERM', 'statx'] },
  'only-proc': { refuse: ['ENOSYS', 'statmount', 'listmount', 'statx', 'name_to_handle_at'] },
  'no-openat2': { refuse: ['ENOSYS', 'statmount', 'listmount', 'openat2'] },
  'no-fanotify': { refuse: ['EPERM', 'fanotify_init', 'pidfd_open'] },
  'statmount-6.8': { statmountFields: 0x3f },
  'statmount-6.11': { statmountFields: 0xff },
};

/** Before a release, the checks leave out nothing for the sake of time. */
export const IS_EXHAUSTIVE = process.env.TEST_EXHAUSTIVE === 'true';

const EVERY = Object.keys(BACKENDS);

// FSINFO_BACKEND and either errno end in the same code, so one stands for all three. It is that of
// an old kernel, where a call that ignored the probe would fail.
const NO_STATMOUNT = 'seccomp-enosys';

/**
 * Which back ends, beside `native`, can change the outcome of which *.backends.test.js files. A file
 * that is not listed runs under `DEFAULT`.
 */
export const REPEATS = [
  {
    reason: 'They check that a back end is detected, and each field that it gives.',
    // These two refuse nothing more that a mount's fields come from.
    backends: EVERY.filter((name) => name !== 'no-openat2' && name !== 'no-fanotify'),
    files: ['attributes/mount-info', 'syscalls/syscalls'],
  },
  {
    reason: 'A container must stay inside its root, whatever resolves paths and finds mounts.',
    backends: EVERY,
    files: ['context/container-life'],
  },
  {
    reason: 'statx, a file handle or fdinfo finds the mount, and statmount may tell a part of it.',
    backends: [NO_STATMOUNT, 'no-statx', 'only-proc', 'statmount-6.8', 'statmount-6.11'],
    files: ['filesystems/catalogue', 'namespaces/pid', 'query/targets', 'scarcity/broken'],
  },
  {
    reason: 'What statmount does not tell decides whether a table is read, or a process forked.',
    backends: ['only-proc', 'statmount-6.8', 'statmount-6.11'],
    files: ['mounts/max-age-lifetime', 'namespaces/elsewhere', 'namespaces/namespace'],
  },
  {
    reason: 'A listing has unique IDs or none, and may have to match them to lines of mountinfo.',
    backends: [NO_STATMOUNT, 'statmount-6.8'],
    files: [
      'formats/format-mountinfo',
      'mounts/selection',
      'mounts/whole-table',
      'namespaces/stacked-root',
    ],
  },
  {
    reason: 'Without fanotify the watcher compares IDs, and without statmount whole tables.',
    backends: ['no-fanotify', NO_STATMOUNT],
    files: [
      'namespaces/stacked-root',
      'watch/events',
      'watch/lifetime',
      'watch/pid',
      'watch/replay',
    ],
  },
  {
    reason: 'With statmount but no statx, nothing tells where the root of a namespace is.',
    backends: ['no-statx'],
    files: ['namespaces/namespace', 'namespaces/stacked-root', 'watch/pid'],
  },
  {
    reason:
      'Without openat2 a path is walked name by name, and without statx each mount has a gate.',
    backends: ['no-openat2', 'only-proc'],
    files: ['addon/hung', 'addon/many-hung', 'namespaces/pid', 'query/root'],
  },
];

/** The rest use the table or a mount's ID however it was had, so the least that a kernel offers will do. */
const DEFAULT = ['only-proc'];

export const testFile = (name) => `test/${name}.backends.test.js`;

/** vitest's `include` and `exclude` for the files that run under a back end. */
export function filesFor(backend) {
  if (backend === 'native') return { include: ['test/**/*.test.js'], exclude: [] };
  const all = testFile('**/*');
  if (IS_EXHAUSTIVE) return { include: [all], exclude: [] };
  const filesOf = (rows) => [...new Set(rows.flatMap(({ files }) => files))].map(testFile);
  const chosen = filesOf(REPEATS.filter(({ backends }) => backends.includes(backend)));
  if (!DEFAULT.includes(backend)) return { include: chosen, exclude: [] };
  return { include: [all], exclude: filesOf(REPEATS).filter((file) => !chosen.includes(file)) };
}
