// The daemon decides nearly everything, so a subtype tells only where the files are.
import type { Unplaced } from '../../../core/mount.js';
import type { Filesystem, Names, Traits } from '../../filesystem.js';
import { hostOf } from '../network/index.js';

/** Where a daemon has no locks of its own, the kernel keeps them. */
const traits = (): Traits => ({ features: { advLocks: true } });

/** The source is `[user@]host:path`. */
function names({ source }: Unplaced): Names {
  return { server: source.includes(':') ? hostOf(source.replace(/^[^:]*@/, '')) : null };
}

/** For any subtype that is not listed. */
export const unknownFuse: Filesystem = {
  types: ['fuseblk'],
  magics: { 0x65735546: null },
  storage: 'daemon',
  traits,
};

// prettier-ignore
export const fuse: Filesystem[] = [
  { types: ['fuse.sshfs', 'sshfs', 'fuse.glusterfs'], storage: 'network', traits, names },
  {
    types: [
      'fuse.blobfuse', 'fuse.blobfuse2', 'fuse.ceph', 'fuse.ceph-fuse', 'fuse.curlftpfs',
      'fuse.davfs', 'fuse.gcsfuse', 'fuse.goofys', 'fuse.juicefs', 'fuse.mfs', 'fuse.rclone',
      'fuse.s3fs', 'fuse.smbnetfs',
    ],
    storage: 'network',
    traits,
  },
  {
    types: [
      'fuse', 'fuse.archivemount', 'fuse.avfsd', 'fuse.dumpfs', 'fuse.encfs',
      'fuse.gvfs-fuse-daemon', 'fuse.gvfsd-fuse', 'fuse.kio-fuse', 'fuse.lxcfs', 'fuse.portal',
      'fuse.rofiles-fuse', 'fuse.vmware-vmblock', 'fuse.xwmfs', 'virtiofs',
    ],
    storage: 'daemon',
    pseudo: true,
    traits,
  },
  // Not FUSE, but likewise served from outside the kernel.
  { types: ['vboxsf'], magics: { 0x786f4256: 'vboxsf' }, storage: 'daemon', pseudo: true },
];
