// What bare `fsinfo` prints: the few things that most people came for, on one screen.
import {
  type BlockDevice,
  type Mount,
  type QueryOptions,
  type Statfs,
  type Target,
  unmangle,
} from '../../index.js';
import { exactUsageOf } from '../../usage/usage.js';
import { sourceOf } from '../entry.js';
import { troubleOf } from '../health.js';
import { printable } from '../output/escape.js';
import { alarm, bar } from '../output/gauge.js';
import { outputWidth } from '../output/streams.js';
import { type Style, styled } from '../output/style.js';
import { type Amounts, grouped, inodesIn, longSize, spaceIn } from '../output/units.js';
import { measureFor, shorten, wrap } from '../output/width.js';
import { type Available, availableValues } from './available.js';

const NAMES = ['MOUNT_INFO', 'STATFS', 'IDS', 'DEVICES', 'VOLUME_NAME', 'VOLUME_UUID'] as const;

/** A line that has no text is left out. */
interface Line<Text = string | null | undefined> {
  label: string;
  text: Text;
  style?: Style | undefined;
  /** It can be very long, as an overlay's options are, and gets no second line. */
  isCut?: true;
}

const MARGIN = 'Mount point  '.length;
const LEAST_TEXT_WIDTH = 20;
const BAR_WIDTH = 30;

function deviceText({ path, type, size, model, backingFile }: BlockDevice): string {
  const details = [type, longSize(BigInt(size)), model, backingFile];
  return `${path} (${details.filter(Boolean).join(', ')})`;
}

function flagLines({ readOnly, options, superOptions, propagation }: Mount): Line[] {
  const flags = options.replace(/^r[ow]/, readOnly ? 'ro' : 'rw');
  return [
    { label: 'Flags', text: `${flags} (${propagation})` },
    { label: 'Options', text: unmangle(superOptions).replace(/^r[ow](?:,|$)/, ''), isCut: true },
  ];
}

function amountText({ total, used, available }: Amounts, spell: (count: bigint) => string): string {
  const ofTotal =
    used === null ? `${spell(total)} in all` : `${spell(used)} of ${spell(total)} used`;
  return available === null ? ofTotal : `${ofTotal}, ${spell(available)} available`;
}

function usageLines(counts: Statfs, room: number): Line[] {
  const usage = exactUsageOf(counts);
  const [space, inodes] = [spaceIn(usage), inodesIn(usage)];
  const gauge = (percent: number | null = null): Line => ({
    label: '',
    text: percent === null ? null : `${bar(percent, Math.min(BAR_WIDTH, room - 6))} ${percent}%`,
    style: alarm(percent) ?? 'green',
  });
  return [
    { label: 'Space', text: space.total > 0n ? amountText(space, longSize) : null },
    gauge(space.percent),
    { label: 'Inodes', text: inodes && amountText(inodes, grouped) },
    gauge(inodes?.percent),
  ];
}

function linesOf(
  { values, failure }: Available,
  trouble: string | undefined,
  room: number,
): Line<string>[] {
  const { MOUNT_INFO: mount, STATFS: counts } = values;
  const devices = values.DEVICES ?? [];
  const noCounts = failure ? 'unknown' : 'unknown: it is covered';
  const lines: Line[] = [
    { label: 'Mount point', text: mount?.mountPoint ?? 'none in sight' },
    { label: 'Condition', text: trouble ?? failure?.message, style: 'red' },
    { label: 'Source', text: mount && sourceOf(mount) },
    { label: 'Subtree', text: mount?.root === '/' ? null : mount?.root },
    { label: 'Device', text: devices.map(deviceText).join(', '), isCut: true },
    { label: 'Type', text: mount?.fsType ?? values.IDS?.fsName },
    { label: 'Label', text: values.VOLUME_NAME },
    { label: 'UUID', text: values.VOLUME_UUID },
    ...(mount ? flagLines(mount) : []),
    ...(counts ? usageLines(counts, room) : [{ label: 'Space', text: noCounts }]),
  ];
  return lines.flatMap(({ text, ...line }) => (text ? { ...line, text: printable(text) } : []));
}

export async function summary(
  target: Target,
  query: QueryOptions,
): Promise<Pick<Available, 'failure'> & { lines: string[] }> {
  const room = Math.max(outputWidth() - MARGIN, LEAST_TEXT_WIDTH);
  const [available, health] = await Promise.all([
    availableValues(target, NAMES, query),
    troubleOf(target, query),
  ]);
  const lines = linesOf(available, health?.message ?? undefined, room);
  const measure = await measureFor(lines.map(({ text }) => text));
  const shown = lines.flatMap(({ label, text, style, isCut }) => {
    const parts = isCut ? [shorten(text, room, 'end', measure)] : wrap(text, room, measure);
    return parts.map(
      (part, index) =>
        styled('bold', (index === 0 ? label : '').padEnd(MARGIN)) + styled(style, part),
    );
  });
  const hint = 'Add --all for limits, features and the rest, or --help for other commands.';
  const closing = wrap(hint, outputWidth(), measure).map((line) => styled('dim', line));
  return { ...available, lines: [...shown, '', ...closing] };
}
