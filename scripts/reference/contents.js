// The pages of the reference. `sections` names, in order, the folders of src/ under each heading.
export const ENTRIES = [
  {
    name: 'fsinfo',
    source: 'src/index.ts',
    page: 'reference.md',
    introduction: 'Nothing in this entry changes the system.',
    sections: {
      Queries: ['attributes', 'query', 'health'],
      'Disk usage': ['usage'],
      'Mounts and namespaces': ['mounts', 'namespaces'],
      Watching: ['watch'],
      'Devices and busy mounts': ['devices', 'busy'],
      'Tables in files': ['formats', 'verify'],
      'Options and parameters': ['options'],
      Filesystems: ['filesystems'],
      Common: ['addon', 'core'],
    },
  },
  {
    name: 'fsinfo/context',
    source: 'src/context/index.ts',
    page: 'reference-context.md',
    introduction: 'This entry mounts and unmounts. [Mounting](mounting.md) is its guide.',
    sections: { Mounting: ['context', 'query', 'addon'] },
  },
  {
    name: 'fsinfo/syscalls',
    source: 'src/syscalls/index.ts',
    page: 'reference-syscalls.md',
    introduction:
      "These are the system calls as they are, with no fallback. Fields have the kernel's names " +
      'in camelCase, and are `null` where the mask of the result says that they were not filled.',
    sections: { 'System calls': ['syscalls'] },
  },
];
