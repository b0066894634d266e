// How each attribute is put for people. One without a form of its own is shown field by field.
import {
  type AttributeValues,
  type Features,
  formatOptions,
  type Mount,
  type NamedParameter,
  type Statfs,
  type TimestampRange,
} from '../../index.js';
import { exactUsageOf } from '../../usage/usage.js';
import { type Amounts, grouped, inodesIn, longSize, spaceIn } from '../output/units.js';
import { flagNames, mountAttributeNames, SUPPORTED_FLAGS } from './flags.js';

export type Row = [label: string, text: string];

/** One line beside the attribute's name, or rows below it. Not yet escaped. */
export type Shown = string | Row[];

/** An overview shortens the long lists, which are shown in full when they are named. */
export type Detail = 'overview' | 'full';

type Forms = {
  [Name in keyof AttributeValues]?: (
    value: NonNullable<AttributeValues[Name]>,
    detail: Detail,
  ) => Shown;
};

const MOUNTS_IN_OVERVIEW = 5;
const UNKNOWN = '-';

const listed = (items: readonly string[]): string => items.join(', ') || 'none';
const hexadecimal = (number: number | bigint): string => `0x${number.toString(16)}`;

function textOf(value: unknown): string {
  if (value === null) return UNKNOWN;
  if (typeof value === 'string') return value;
  if (typeof value === 'boolean') return value ? 'yes' : 'no';
  if (typeof value === 'bigint') return grouped(value);
  if (typeof value === 'number') return String(value);
  if (Array.isArray(value)) return listed(value.map(textOf));
  return fields(value as object)
    .flat()
    .join(' ');
}

function fields<Value>(
  struct: Record<string, Value> | object,
  show: (value: NonNullable<Value>, key: string) => string = textOf,
): Row[] {
  return Object.entries(struct as Record<string, Value>).map(([key, value]) => [
    key,
    value === null || value === undefined ? UNKNOWN : show(value, key),
  ]);
}

const withShare = (text: string, percent: number | null): string =>
  percent === null ? text : `${text} (${percent}%)`;

function inodeRows(inodes: Amounts | null): Row[] {
  if (!inodes) return [['inodes', UNKNOWN]];
  return [
    ['inodes', textOf(inodes.total)],
    ['inodes used', withShare(textOf(inodes.used), inodes.percent)],
    ['inodes free', textOf(inodes.available)],
  ];
}

function space(statfs: Statfs): Row[] {
  const usage = exactUsageOf(statfs);
  const { total, used, available, percent } = spaceIn(usage);
  const size = (bytes: bigint | null): string => (bytes === null ? UNKNOWN : longSize(bytes));
  const blocks = grouped(total === 0n ? 0n : statfs.blocks);
  return [
    ['size', `${size(total)} (${blocks} blocks of ${size(statfs.fragmentSize)})`],
    ['used', withShare(size(used), percent)],
    ['free', size(used === null ? null : usage.free)],
    ['available', size(available)],
    ...inodeRows(inodesIn(usage)),
    ['best I/O size', longSize(statfs.blockSize)],
  ];
}

function limit(value: bigint, key: string): string {
  const isSize = /(?:Size|BodyLength)$/.test(key) && value >= 1024n;
  return isSize ? `${longSize(value)} (${grouped(value)} bytes)` : grouped(value);
}

function features(all: Features): Row[] {
  const those = (wanted: boolean | null): string =>
    listed(Object.entries(all).flatMap(([name, value]) => (value === wanted ? name : [])));
  return [
    ['yes', those(true)],
    ['no', those(false)],
    ['unknown', those(null)],
  ];
}

function timeRange(range: TimestampRange): string {
  const day = (seconds: bigint): string => {
    const date = new Date(Number(seconds) * 1000);
    return Number.isNaN(date.getTime()) ? `${seconds} s` : date.toISOString().replace(/T.*/, '');
  };
  const { granularityMantissa: mantissa, granularityExponent: exponent } = range;
  const step = Math.min(3, Math.max(0, Math.ceil(-exponent / 3)));
  const grain = `${mantissa * 10 ** (exponent + 3 * step)} ${['s', 'ms', 'us', 'ns'][step] ?? ''}`;
  return `${day(range.minimum)} to ${day(range.maximum)}, in steps of ${grain}`;
}

function mounts(list: Mount[], detail: Detail): Shown {
  const rows = (detail === 'full' ? list : list.slice(0, MOUNTS_IN_OVERVIEW)).map(
    ({ id, mountPoint, fsType }): Row => [String(id), `${mountPoint} (${fsType})`],
  );
  if (rows.length < list.length) rows.push(['', `and ${grouped(list.length - rows.length)} more`]);
  return rows.length > 0 ? rows : 'none';
}

function parameter({ name, type, values, pattern, ...traits }: NamedParameter): Row {
  const set = Object.entries(traits).flatMap(([trait, isSet]) => (isSet ? trait : []));
  return [name, listed([values?.join('|') ?? pattern ?? type, ...set])];
}

const counted = (list: readonly unknown[], name: string): string =>
  `${list.length}, listed by -a ${name}`;

const FORMS: Forms = {
  STATFS: space,
  IDS: (ids) => fields({ ...ids, fsid: hexadecimal(ids.fsid), magic: hexadecimal(ids.magic) }),
  LIMITS: (limits) => fields<bigint>(limits, limit),
  FEATURES: features,
  SUPPORTS: (supports) =>
    fields<number>(supports, (bits, key) => listed(flagNames(bits, SUPPORTED_FLAGS[key] ?? {}))),
  TIMESTAMP_INFO: (times) => fields<TimestampRange>(times, timeRange),
  MOUNT_INFO: (mount) => fields({ ...mount, attributes: mountAttributeNames(mount.attributes) }),
  MOUNT_CHILDREN: mounts,
  MOUNT_ALL: mounts,
  DEVICES: (devices, detail) =>
    detail === 'full'
      ? devices.flatMap((device) => fields(device))
      : listed(
          devices.map(({ path, type, size }) => `${path} (${type}, ${longSize(BigInt(size))})`),
        ),
  FORMATTED_SIZE: (size) => `${longSize(BigInt(size))} (${size} bytes)`,
  PARAMETERS: (options) => listed(options.map((option) => formatOptions([option]))),
  PARAM_SPECIFICATION: (list, detail) =>
    detail === 'full' ? list.map(parameter) : counted(list, 'PARAM_SPECIFICATION'),
  FS_STATISTICS: (text) =>
    text
      .trimEnd()
      .split('\n')
      .map((line) => ['', line.replaceAll('\t', ' ').trim()]),
  FSINFO_ATTRIBUTES: (names, detail) =>
    detail === 'full' ? listed(names) : counted(names, 'FSINFO_ATTRIBUTES'),
  FSINFO_ATTRIBUTE_INFO: (list, detail) =>
    detail === 'full'
      ? list.map(({ name, number, kind }) => [name, `${kind}, ${hexadecimal(number)}`])
      : counted(list, 'FSINFO_ATTRIBUTE_INFO'),
};

/** An attribute's value, for people. */
export function show(name: string, value: unknown, detail: Detail): Shown {
  if (value === null) return UNKNOWN;
  const form = FORMS[name as keyof Forms] as
    ((value: unknown, detail: Detail) => Shown) | undefined;
  if (form) return form(value, detail);
  return typeof value === 'object' && !Array.isArray(value) ? fields(value) : textOf(value);
}
