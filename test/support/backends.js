// The conditions that the suite of real mounts runs under. `refuse` goes to seccomp.c, and
// `statmountFields` to older-statmount.c.
export const BACKENDS = {
  native: {},
  mountinfo: { env: { FSINFO_BACKEND: 'mountinfo' } },
  'seccomp-enosys': { refuse: ['ENOSYS', 'statmount', 'listmount'] },
  'seccomp-eperm': { refuse: ['EPERM', 'statmount', 'listmount'] },
  'no-statx': { refuse: ['EPERM', 'statx'] },
  'only-proc': { refuse: ['ENOSYS', 'statmount', 'listmount', 'statx', 'name_to_handle_at'] },
  'no-fanotify': { refuse: ['EPERM', 'fanotify_init', 'pidfd_open'] },
  'statmount-6.8': { statmountFields: 0x3f },
  'statmount-6.11': { statmountFields: 0xff },
};
