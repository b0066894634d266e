import { readFileSync } from 'node:fs';

/** The command that starts a program on one of the CPUs that this process may use. */
export function oneCpu() {
  const [, first] = /^Cpus_allowed_list:\s*(\d+)/m.exec(readFileSync('/proc/self/status', 'utf8'));
  return ['taskset', '-c', first];
}
