import type { ParameterDescription } from '../description.js';

/** The parameters of devpts (fs/devpts/inode.c). */
export const devpts = () =>
  ({
    uid: { type: 'uid' },
    gid: { type: 'gid' },
    mode: { type: 'u32oct' },
    ptmxmode: { type: 'u32oct' },
    max: { type: 's32' },
    newinstance: { type: 'flag' },
  }) as const satisfies ParameterDescription;
