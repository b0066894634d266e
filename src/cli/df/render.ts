import type { Usage } from '../../usage/usage.js';
import { sourceOf } from '../entry.js';
import { json, printable } from '../output/escape.js';
import { alarm, bar } from '../output/gauge.js';
import type { Style } from '../output/style.js';
import { type Column, fullWidth, type Row, table } from '../output/table.js';
import { type Amounts, inodesIn, shortSize, spaceIn } from '../output/units.js';
import { COVERED } from './choose.js';
import type { Reading } from './readings.js';

export interface View {
  /** Count inodes, and give only the share of space. */
  inodes: boolean;
  bytes: boolean;
  /** Never cut the type. */
  wholeTypes: boolean;
  /** The most that a line may take. */
  width: number;
}

const BAR_WIDTH = 10;
const NONE = '-';
const DEAD = 'dead';
const MARKS: Readonly<Record<string, string>> = {
  ETIMEDOUT: 'hung',
  ENOTCONN: DEAD,
  ESTALE: 'stale',
  EACCES: 'no access',
  [COVERED]: 'covered',
};

const sizedIn = (usage: Usage<bigint>): Amounts | null =>
  usage.total > 0n ? spaceIn(usage) : null;
const shareOf = (amounts: Amounts | null): number | null => amounts?.percent ?? null;
const percent = (share: number | null): string => (share === null ? NONE : `${share}%`);

type Cell = [text: string, style?: Style | undefined];

function figures(reading: Reading, view: View, hasBar: boolean): Cell[] {
  if ('error' in reading) {
    const { code } = reading.error;
    return [
      [NONE],
      [NONE],
      [NONE],
      [NONE],
      [MARKS[code] ?? code, code === COVERED ? 'dim' : 'red'],
      [NONE],
    ];
  }
  const [main, other] = view.inodes ? [inodesIn, sizedIn] : [sizedIn, inodesIn];
  const amounts = main(reading.usage);
  const [share, otherShare] = [shareOf(amounts), shareOf(other(reading.usage))];
  const spell = view.inodes || view.bytes ? String : shortSize;
  const count = (value: bigint | null = null): Cell => [value === null ? NONE : spell(value)];
  const gauge: Cell = [
    hasBar && share !== null ? bar(share, BAR_WIDTH) : '',
    alarm(share) ?? 'green',
  ];
  const problem = reading.health?.problem;
  return [
    count(amounts?.total),
    count(amounts?.used),
    count(amounts?.available),
    [percent(share), alarm(share)],
    problem ? [problem === 'disconnected' ? DEAD : problem, 'red'] : gauge,
    [percent(otherShare), alarm(otherShare)],
  ];
}

function rowOf(reading: Reading, view: View, hasBar: boolean): Row {
  const { mount } = reading;
  const cells: Cell[] = [
    [sourceOf(mount)],
    [mount.fsType],
    ...figures(reading, view, hasBar),
    [mount.mountPoint],
  ];
  return {
    cells: cells.map(([text]) => printable(text)),
    styles: cells.map(([, style]) => style),
  };
}

/** The table for people. */
export async function usageTable(readings: readonly Reading[], view: View): Promise<string[]> {
  const headings = view.inodes
    ? ['INODES', 'IUSED', 'IFREE', 'IUSE%', '', 'USE%']
    : ['SIZE', 'USED', 'AVAIL', 'USE%', '', 'IUSE%'];
  const columns: Column[] = [
    { heading: 'SOURCE', cut: 'middle' },
    { heading: 'FSTYPE', cut: view.wholeTypes ? undefined : 'end' },
    ...headings.map((heading) => ({ heading, alignRight: heading !== '' })),
    { heading: 'TARGET', spills: true },
  ];
  const { width } = view;
  const withBars = readings.map((reading) => rowOf(reading, view, true));
  // Where room is short, the names matter more.
  const hasRoom = width === Infinity || (await fullWidth(columns, withBars)) <= width;
  const rows = hasRoom ? withBars : readings.map((reading) => rowOf(reading, view, false));
  return table(columns, rows, { headings: true, width });
}

/** As `listDiskUsage` gives it, with every digit of each count. */
export function usageJson(readings: readonly Reading[]): string {
  const plain = readings.map((reading) =>
    'error' in reading
      ? { ...reading, error: { code: reading.error.code, message: reading.error.message } }
      : reading,
  );
  return json(plain, 2).replace(/^( *"(?:total|used|free|available)": )"(-?\d+)"/gm, '$1$2');
}
