import type { ParameterDescription } from '../description.js';

/** The parameters of proc (fs/proc/root.c). */
export const proc = () =>
  ({
    gid: { type: 'gid' },
    hidepid: {
      type: 'enum',
      values: ['off', 'noaccess', 'invisible', 'ptraceable', '0', '1', '2', '4'],
    },
    subset: { type: 'enum', values: ['pid'] },
    pidns: { type: 'path' },
  }) as const satisfies ParameterDescription;
