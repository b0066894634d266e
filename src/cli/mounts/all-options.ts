import { type Mount, unmangle } from '../../index.js';

/** A mount's two option strings as the one that findmnt shows, which is `ro` if either is. */
export function allOptions({ options, superOptions, readOnly }: Mount): string {
  const rest = (text: string): string => (text && `,${text}`).replace(/^,r[ow](?=,|$)/, '');
  return (readOnly ? 'ro' : 'rw') + rest(options) + rest(unmangle(superOptions));
}
