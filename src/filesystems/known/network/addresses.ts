// Addresses and ports in a line of an fstab.
import { type FstabLine, requireRange } from '../../fstab-rules.js';

/** By its looks alone. Null for a name. */
export function familyOf(host: string): 4 | 6 | null {
  if (/^\d+(?:\.\d+){3}$/.test(host)) return 4;
  return /^[\da-f]*:[\da-f]*:[\da-f:.]*(?:%.+)?$/i.test(host) ? 6 : null;
}

/** The kernel looks up no names. */
export function requireAddress(line: FstabLine, key: string): void {
  const value = line.value(key);
  if (!value || familyOf(value) !== null) return;
  line.error(`${line.fsType}: Bad value for '${key}': it takes an IP address`);
}

export function requirePort(line: FstabLine, key: string): void {
  requireRange(line, key, 0, 65_535);
}
