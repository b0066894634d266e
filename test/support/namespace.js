import { spawnSync } from 'node:child_process';
import { readlinkSync } from 'node:fs';

/** The command that starts a program in a private mount namespace; empty where none is allowed. */
export function unshareCommand() {
  const flags = process.getuid() === 0 ? ['-m', '-Urm'] : ['-Urm'];
  const working = flags.find((flag) => spawnSync('unshare', [flag, 'true']).status === 0);
  return working ? ['unshare', working] : [];
}

export const currentNamespace = () => readlinkSync('/proc/self/ns/mnt');
