// The options of an fstab that never reach a filesystem's driver.
import type { NamedParameter, Parameter } from './description.js';

function each(names: string, parameter: Parameter): NamedParameter[] {
  return names.split(' ').map((name) => ({ name, ...parameter }));
}

/** What mount(8) keeps for itself or turns into mount flags. */
export const mountOptions = (): NamedParameter[] => [
  ...each('defaults nofail _netdev _rnetdev remount bind rbind move silent loud', { type: 'flag' }),
  ...each('shared rshared slave rslave private rprivate unbindable runbindable', { type: 'flag' }),
  ...each('auto users owner group iversion', { type: 'flag', negatable: true }),
  { name: 'user', type: 'string', optionalValue: true, negatable: true },
  // These take a value from util-linux 2.39 on.
  ...each('ro rw', { type: 'enum', values: ['recursive', 'vfs', 'fs'], optionalValue: true }),
  ...'exec suid dev atime diratime relatime strictatime symfollow'
    .split(' ')
    .flatMap((name) =>
      each(`${name} no${name}`, { type: 'enum', values: ['recursive'], optionalValue: true }),
    ),
  ...each('loop comment', { type: 'string', optionalValue: true, negatableByEmpty: true }),
  ...each('offset sizelimit encryption helper uhelper', { type: 'string' }),
];

/** Whole families of them: notes for other programs such as systemd, and dm-verity's settings. */
export const isPrefixedOption = (key: string): boolean => /^([xX]-|verity\.)/.test(key);
