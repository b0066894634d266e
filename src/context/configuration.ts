// What a filesystem is told: one parameter at a time where that will do, or else as mount(2) takes it.
import { FsinfoError } from '../core/fsinfo-error.js';
import * as bits from '../core/mount-attributes.js';
import { encodeName } from '../core/names.js';
import { isLinuxAtLeast } from '../core/versions.js';
import { addon } from '../addon/addon.js';
import type { Configuration, Setting } from '../addon/drivers.js';
import type { Option } from '../options/parse.js';
import { Command, MAX_TEXT_BYTES } from '../addon/fsconfig.js';
import { toBytes, toSetting } from './arguments.js';
import { isLayerKey } from './layers.js';
import { SUPERBLOCK_FLAGS } from './mount-flags.js';
import type { Secrets } from '../options/secrets.js';

/** Leaves the filesystem alone. */
export const NO_CONFIGURATION: Configuration = ['', [], '', 0, ''];

const MS_REMOUNT = 0x20;

/** mount(2) cuts its data off after a page, without a word. */
const MAX_DATA_BYTES = 4095;

export interface Told {
  /** Null for a remount. */
  origin: { type: string; source: string } | null;
  superblockFlags: readonly string[];
  options: readonly Option[];
  /** Those of the mount. */
  attributes: number;
}

function refusal(code: 'EINVAL' | 'E2BIG' | 'ENOSYS', reason: string): FsinfoError {
  return new FsinfoError({ code, syscall: 'mount', reason });
}

/** Options as one string, for mount(2) or a helper. Only SELinux's can quote a comma. */
export function joinOptions(options: readonly Option[], secrets: Secrets): string {
  const spell = ({ key, value }: Option): string => {
    const isQuotable = /^(?:fs|def|root)?context$/.test(key) && !value?.includes('"');
    const hasComma = (isLayerKey(key) ? value?.replace(/\\./gs, '') : value)?.includes(',');
    if (/[,=]/.test(key) || (hasComma && !isQuotable)) {
      const reason = `a comma in '${secrets.nameOf(key)}' would be taken for the start of another option`;
      throw refusal('EINVAL', reason);
    }
    if (value === null) return key;
    return hasComma ? `${key}="${value}"` : `${key}=${value}`;
  };
  return options.map(spell).join(',');
}

/** Some drivers have commas within a value, which only they can tell: `mpol=bind:0,2`, `a\,b`. */
function suitsFsconfig({ key, value }: Option): boolean {
  const fits = (text: string): boolean => toBytes('options', text).length <= MAX_TEXT_BYTES;
  return fits(key) && fits(value ?? '') && /^\D/.test(key) && !/\\(?:,|$)/.test(value ?? '');
}

/** Null where it takes mount(2). `more` comes after the options. */
export function forContext(told: Told, more: readonly Setting[] = []): Configuration | null {
  const { origin, superblockFlags, options, attributes } = told;
  const [, type = '', subtype] =
    /^(fuse(?:blk)?(?=\.)|.*)(?:\.(.*))?$/s.exec(origin?.type ?? '') ?? [];
  const parameters = [
    ...(origin ? [{ key: 'source', value: origin.source }] : []),
    ...(subtype === undefined ? [] : [{ key: 'subtype', value: subtype }]),
    ...superblockFlags.map((key) => ({ key, value: null })),
    ...options,
  ];
  if (!parameters.every(suitsFsconfig) || !addon().offersContexts(attributes)) return null;
  const settings = parameters.map(({ key, value }) => toSetting(key, value));
  settings.push(...more, [origin ? Command.Create : Command.Reconfigure, '', '']);
  return [toBytes('type', type), settings, toBytes('source', origin?.source ?? ''), 0, ''];
}

const hasOneReadOnly = ({ superblockFlags, attributes }: Told): boolean =>
  superblockFlags.includes('ro') === Boolean(attributes & bits.MOUNT_ATTR_RDONLY);

/** `more` is options that are spelled already, each with a comma before it. */
export function forMountCall(told: Told, secrets: Secrets, more = ''): Configuration {
  const { origin, superblockFlags, options } = told;
  if (!hasOneReadOnly(told)) {
    throw refusal('ENOSYS', "mount(2) cannot keep a mount's 'ro' apart from its filesystem's");
  }
  const text = joinOptions(options, secrets);
  const data = encodeName(text === '' ? more.slice(1) : text + more, 'options');
  if (data.length > MAX_DATA_BYTES) {
    throw refusal('E2BIG', `mount(2) takes at most ${MAX_DATA_BYTES} bytes of options`);
  }
  const flags = superblockFlags.reduce(
    (sum, word) => sum | Math.max(SUPERBLOCK_FLAGS[word] ?? 0, 0),
    origin ? 0 : MS_REMOUNT,
  );
  return [
    toBytes('type', origin?.type ?? ''),
    [],
    toBytes('source', origin?.source ?? ''),
    flags,
    data,
  ];
}

/**
 * Before Linux 6.8, xfs reads these flags when its context is opened, and so misses them: it takes
 * a read-only mount for writable, and refuses `norecovery`. Only a mount of a disk would show that.
 */
function missesFlags({ origin, superblockFlags }: Told): boolean {
  const isMissed = (word: string): boolean => ['ro', 'sync', 'dirsync'].includes(word);
  return origin?.type === 'xfs' && superblockFlags.some(isMissed) && !isLinuxAtLeast('6.8');
}

export function toConfiguration(told: Told, secrets: Secrets): Configuration {
  if (!told.origin && told.options.some(({ key }) => isLayerKey(key))) {
    // Overlay passes over all its options in a remount by mount(2), and refuses them by fsconfig. The
    // layers may not fit, so an empty list stands for them, which any other filesystem refuses.
    const options = told.options.filter(({ key }) => !isLayerKey(key));
    return forMountCall({ ...told, options }, secrets, ',lowerdir=');
  }
  const isByMountCall = missesFlags(told) && hasOneReadOnly(told);
  return (isByMountCall ? null : forContext(told)) ?? forMountCall(told, secrets);
}
