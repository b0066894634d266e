import type { IdRange, MountIdmap } from '../attributes/idmap.js';
import { checkInteger, invalidType, invalidValue } from '../core/arguments.js';
import type { NativeIdmap } from '../addon/changing.js';
import type { Place } from '../query/target.js';
import { checkFile } from './place.js';

/** Ranges as `MOUNT_IDMAP` gives them, or the user namespace whose maps are to be used. */
export type BindIdmap = MountIdmap | { namespace: Place };

/** (uid_t)-1 stands for no ID. */
const ID_COUNT = 2 ** 32 - 1;

/** The text of /proc/PID/uid_map. */
function formatMap(name: string, ranges: unknown): string {
  if (!Array.isArray(ranges)) throw invalidType(name, 'an array', ranges);
  if (ranges.length === 0) throw invalidValue(name, 'at least one range', ranges);
  const lines = Array.from(ranges, (range: Partial<IdRange> | null | undefined, index) => {
    const item = `${name}[${index}]`;
    const first = checkInteger(`${item}.first`, range?.first, 0, ID_COUNT - 1);
    const mapped = checkInteger(`${item}.mapped`, range?.mapped, 0, ID_COUNT - 1);
    const count = checkInteger(
      `${item}.count`,
      range?.count,
      1,
      ID_COUNT - Math.max(first, mapped),
    );
    return `${first} ${mapped} ${count}\n`;
  });
  return lines.join('');
}

export function checkIdmap(idmap: unknown): NativeIdmap {
  if (idmap === undefined) return null;
  const name = 'options.idmap';
  const expected = '{ uid, gid } or { namespace }';
  if (typeof idmap !== 'object' || idmap === null) throw invalidType(name, expected, idmap);
  const { uid, gid, namespace } = idmap as Record<string, unknown>;
  const keys = Object.keys(idmap).sort().join();
  if (keys === 'namespace')
    return { namespace: checkFile(`${name}.namespace`, namespace as Place).value };
  if (keys !== 'gid,uid') throw invalidValue(name, expected, idmap);
  return { uid: formatMap(`${name}.uid`, uid), gid: formatMap(`${name}.gid`, gid) };
}
