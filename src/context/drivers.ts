// What this machine has for a type of filesystem.
import { readFileSync } from 'node:fs';
import { orElse } from '../core/shortage.js';
import { filesystemOfType, isNetworkFs, isPseudoFs } from '../filesystems/catalogue.js';
import { securityModuleOf } from '../filesystems/superblock-parameters.js';

/** Whether the running kernel's driver for a type wants a device; null if it has none loaded. */
function wantsDevice(type: string): boolean | null {
  const lines = orElse('', () => readFileSync('/proc/filesystems', 'latin1')).split('\n');
  if (lines.includes(`\t${type}`)) return true;
  return lines.includes(`nodev\t${type}`) ? false : null;
}

/** What the source of a type is: a block device, perhaps some other file, or a mere name. */
export function sourceKindOf(type: string, hasHelper: boolean): 'device' | 'file' | 'name' {
  if (type === 'auto') return 'device';
  if (isPseudoFs(type) || isNetworkFs(type)) return 'name';
  if (filesystemOfType(type)?.storage === 'disk') return 'device';
  const wanted = wantsDevice(type);
  if (wanted !== null) return wanted ? 'device' : 'name';
  // With no helper it can only be a module that is yet to be loaded.
  return hasHelper || type.startsWith('fuse.') ? 'file' : 'device';
}

/** Until a policy is loaded, SELinux gives every process this label, and refuses those of a mount. */
const lacksPolicy = (): boolean =>
  /^kernel\0?$/.test(orElse('', () => readFileSync('/proc/self/attr/current', 'latin1')));

/** Whether an option is for a security module that is off, and that would be refused. */
export function isForAbsentModule(key: string): boolean {
  const filesystem = securityModuleOf(key);
  // Without /proc the kernel decides.
  if (filesystem === null || wantsDevice('proc') === null) return false;
  return wantsDevice(filesystem) === null || (filesystem === 'selinuxfs' && lacksPolicy());
}
