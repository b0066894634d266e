// What each guest runs. Emulation is slow, so a mechanism is tried on the kernels where it differs
// from the next, and our own logic is left to `npm test`.

const files = (...starts) => starts.map((start) => `test/${start}`);
const without = (pattern) => `--testNamePattern=^(?!.*(${pattern}))`;

const DRIVERS = files('filesystems/disks', 'filesystems/deviceless', 'filesystems/bound-file');
const CONTAINERS = files('namespaces/namespace', 'namespaces/elsewhere', 'watch/pid');
const WITHOUT_ODD_BLOCK_SIZES = without('from mkfs.* (-b|--nodesize) ');

/**
 * Arguments for vitest, by series. `always` is what no filter on a developer's machine can imitate,
 * on the oldest kernel and the newest. Before a release, `exhaustive` is added.
 */
export const SUITES = new Map([
  [
    '5.10', // No look-up from the cache alone, half a mount API, and drivers that tell little.
    {
      always: [
        ...files('kernels/support', 'kernels/mounting', 'kernels/devices', 'kernels/nfs'),
        ...files('kernels/pass-through', 'filesystems/disks', 'filesystems/bound-file'),
        ...files('kernels/drivers', 'kernels/health', 'namespaces/elsewhere', 'watch/pid'),
        ...files('health/', 'query/root-openat2', 'context/container-life'),
        WITHOUT_ODD_BLOCK_SIZES,
      ],
      exhaustive: [
        ...files('kernels/windows', 'filesystems/deviceless', 'devices/block'),
        ...files('attributes/formatted-size', 'context/refusal', 'scarcity/broken'),
        ...files('context/root', 'context/renames'),
        ...files('addon/hung', 'addon/many-hung', 'mounts/max-age.', 'watch/events'),
        ...files('namespaces/namespace', 'namespaces/pid'),
      ],
    },
  ],
  [
    '6.1', // ext4 tells its volume, but its limits must be worked out.
    {
      exhaustive: [
        ...files('kernels/support', 'kernels/mounting', 'filesystems/disks'),
        without('xfs|btrfs'),
      ],
    },
  ],
  [
    '6.12', // statmount tells only a part, and there is ntfs3.
    {
      exhaustive: [
        ...[...CONTAINERS, without('fat|msdos')],
        ...files('kernels/support', 'kernels/windows', 'kernels/fstab', 'kernels/drivers'),
        ...files('attributes/mount-info', 'syscalls/', 'health/'),
        ...files('mounts/max-age-lifetime', 'mounts/whole-table', 'namespaces/stacked-root'),
      ],
    },
  ],
  [
    '7.3', // nullfs and rootfs beneath every root, statmount by a file, new drivers and options.
    {
      always: [
        ...files('kernels/', 'syscalls/', 'namespaces/elsewhere', 'namespaces/stacked-root'),
        ...files('context/container-life'),
        WITHOUT_ODD_BLOCK_SIZES,
      ],
      exhaustive: [
        ...[...DRIVERS, ...CONTAINERS],
        ...files('filesystems/catalogue', 'filesystems/parameters', 'health/'),
        ...files('namespaces/pid', 'namespaces/runtime', 'mounts/emergency', 'watch/events'),
      ],
    },
  ],
]);

/** The tests' programs that are built beforehand, since a guest would take many seconds over each. */
export const PROGRAMS = [
  'scripts/bench/mounts.c',
  'test/filesystems/attempt.c',
  'test/filesystems/fsconfig.c',
  'test/health/failing-fuse.c',
  'test/mounts/changer.c',
  'test/namespaces/by-descriptor.c',
  'test/query/open-in-root.c',
  'test/support/churn.c',
  'test/support/exchange.c',
  'test/support/seccomp.c',
  'test/support/silent-fuse.c',
];
