// Symbol versions, which decide the oldest C library that a binary loads on.
import { execFileSync } from 'node:child_process';

/** What Node's own Linux builds need. */
export const OLDEST_GLIBC = 'GLIBC_2.28';

export const compareVersions = (a, b) => a.localeCompare(b, 'en', { numeric: true });

/** The dynamic symbols of an ELF file of any architecture. `version` is null if there is none. */
export function dynamicSymbols(file) {
  const table = execFileSync('readelf', ['--dyn-syms', '--wide', file], {
    encoding: 'utf8',
    maxBuffer: 2 ** 28,
  });
  const row = /^ *\d+: .* (GLOBAL|WEAK|UNIQUE) .* (\w+) ([\w.]+)(?:(@@?)([\w.]+))?(?: \(\d+\))?$/gm;
  return [...table.matchAll(row)].map(([, binding, section, name, at, version]) => ({
    name,
    version: version ?? null,
    isDefault: at === '@@',
    isDefined: section !== 'UND',
    isWeak: binding === 'WEAK',
  }));
}
