// What this machine has for a type of filesystem.
import { readFileSync, readlinkSync } from 'node:fs';
import { orElse } from '../core/shortage.js';
import { filesystemOfType, isNetworkFs, isPseudoFs } from '../filesystems/catalogue.js';
import { securityModuleOf } from '../filesystems/superblock-parameters.js';
import type { Option } from '../options/parse.js';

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

/**
 * A proc that we make shows our own processes, which a container must not get. `pidns` came with
 * Linux 6.18, and an older kernel refuses it.
 */
export function pidNamespaceOption(type: string, pid: number, given: readonly Option[]): Option[] {
  if (type !== 'proc' || pid === 0 || given.some(({ key }) => key === 'pidns')) return [];
  const file = `/proc/${pid}/ns/pid`;
  const isOurs = orElse(false, () => readlinkSync(file) === readlinkSync('/proc/self/ns/pid'));
  return isOurs ? [] : [{ key: 'pidns', value: file }];
}
