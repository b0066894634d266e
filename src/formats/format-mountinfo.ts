import { checkInteger, checkString, invalidType, invalidValue } from '../core/arguments.js';
import type { Mount } from '../core/mount.js';
import { escapeOctal, mangle } from '../options/mangle.js';
import { filesystemOfType } from '../filesystems/catalogue.js';

/** A `Mount`, perhaps with what `parseMountinfo` or `MOUNT_TOPOLOGY` adds to it. */
export interface FormattableMount extends Mount {
  /** Written in place of the fields that follow from the mount's propagation. */
  optionalFields?: readonly string[] | undefined;
  /** Written as `propagate_from`. A `Mount` does not know it, but `MOUNT_TOPOLOGY` does. */
  propagateFrom?: number | null | undefined;
}

/** The kernel's own escaping of a type or source, in which older kernels leave out `#`. */
const SPECIAL = /[ \t\n\\#]/g;

function formatNumber(mount: FormattableMount, key: keyof FormattableMount): string {
  return String(checkInteger(`mount.${key}`, mount[key], 0, 2 ** 32 - 1));
}

function checkName(name: string, value: unknown): string {
  if (value === '') throw invalidValue(name, 'a string that is not empty', value);
  return checkString(name, value);
}

/** For a field that is kept as mountinfo spells it, where a stray separator would shift the rest. */
function checkSpelling(name: string, value: unknown, spelling: RegExp): string {
  const text = checkString(name, value);
  if (!spelling.test(text)) throw invalidValue(name, 'spelt as in mountinfo', text);
  return text;
}

function formatOptionalFields(mount: FormattableMount): string[] {
  const { optionalFields } = mount;
  if (optionalFields !== undefined) {
    const name = 'mount.optionalFields';
    if (!Array.isArray(optionalFields)) throw invalidType(name, 'an array', optionalFields);
    return optionalFields.map((field) => checkSpelling(name, field, /^(?!-$)[^ \n]+$/));
  }
  const group = (tag: string, key: 'peerGroup' | 'master' | 'propagateFrom'): string[] =>
    (mount[key] ?? null) === null ? [] : [`${tag}:${formatNumber(mount, key)}`];
  return [
    ...group('shared', 'peerGroup'),
    ...group('master', 'master'),
    ...(mount.propagateFrom === mount.master ? [] : group('propagate_from', 'propagateFrom')),
    ...(checkString('mount.propagation', mount.propagation).endsWith('unbindable')
      ? ['unbindable']
      : []),
  ];
}

/**
 * Writes a mount as the kernel does in mountinfo. A `#` in the source or type is escaped, as
 * current kernels do; older ones print it as it is.
 *
 * @returns One line, without the newline.
 */
export function formatMountinfo(mount: FormattableMount): string {
  const given: unknown = mount;
  if (typeof given !== 'object' || given === null) throw invalidType('mount', 'an object', given);
  const fsType = checkName('mount.fsType', mount.fsType);
  const source = checkString('mount.source', mount.source);
  return [
    formatNumber(mount, 'id'),
    formatNumber(mount, 'parentId'),
    `${formatNumber(mount, 'major')}:${formatNumber(mount, 'minor')}`,
    mangle(checkName('mount.root', mount.root)),
    mangle(checkName('mount.mountPoint', mount.mountPoint)),
    checkSpelling('mount.options', mount.options, /^[^ \n]+$/),
    ...formatOptionalFields(mount),
    '-',
    escapeOctal(fsType, SPECIAL),
    filesystemOfType(fsType)?.printsOwnSource ? mangle(source) : escapeOctal(source, SPECIAL),
    checkSpelling('mount.superOptions', mount.superOptions, /^[^\n]+$/),
  ].join(' ');
}
