// Columns that line up, and that fit a terminal.
import { isUnicodeLocale, type Style, styled } from './style.js';
import { graphemes, leading, type Measure, measureFor } from './width.js';

export interface Column {
  heading: string;
  alignRight?: boolean;
  /** The width to take unless the heading is wider than every cell. */
  usualWidth?: number;
  /** Where its text may be cut to fit. Those cut at the end give way first. */
  cut?: 'end' | 'middle';
}

export interface Row {
  /** Safe to print. */
  cells: string[];
  styles?: (Style | undefined)[];
}

export interface Layout {
  headings: boolean;
  /** The most that a line may take. */
  width: number;
}

/** Columns shrink to this before others must, and further only as a last resort. */
const READABLE_WIDTH = 12;
const LEAST_WIDTH = 4;

function shorten(text: string, width: number, cut: Column['cut'], measure: Measure): string {
  if (measure(text) <= width) return text;
  const pieces = graphemes(text);
  const head = leading(pieces, cut === 'middle' ? (width - 1) >> 1 : width - 1, measure).join('');
  const tail =
    cut === 'middle' ? leading(pieces.reverse(), width - 1 - measure(head), measure) : [];
  return head + (isUnicodeLocale() ? '…' : '~') + tail.reverse().join('');
}

interface Sized extends Column {
  width: number;
}

/** Takes from the widest of `columns` until the excess is gone, and gives what is left of it. */
function shrink(columns: readonly Sized[], excess: number, least: number): number {
  for (; excess > 0 && columns.length > 0; excess--) {
    const widest = columns.reduce((a, b) => (b.width > a.width ? b : a));
    if (widest.width <= least) break;
    widest.width--;
  }
  return excess;
}

function fit(columns: readonly Sized[], room: number): void {
  const cuttable = columns.filter(({ cut }) => cut);
  const minor = cuttable.filter(({ cut }) => cut === 'end');
  let excess = columns.reduce((sum, { width }) => sum + width + 1, -1) - room;
  for (const least of [READABLE_WIDTH, LEAST_WIDTH]) {
    excess = shrink(cuttable, shrink(minor, excess, least), least);
  }
}

/** The lines of a table. With no rows there are none. */
export async function table(
  columns: readonly Column[],
  rows: readonly Row[],
  layout: Layout,
): Promise<string[]> {
  if (rows.length === 0) return [];
  const measure = await measureFor(rows.flatMap(({ cells }) => cells));
  const sized = columns.map((column, index): Sized => {
    const widest = rows.reduce((most, { cells }) => Math.max(most, measure(cells[index] ?? '')), 0);
    const { heading, usualWidth = 0 } = column;
    return {
      ...column,
      width: widest < heading.length ? heading.length : Math.max(widest, usualWidth),
    };
  });
  fit(sized, layout.width);

  const last = columns.length - 1;
  const line = ({ cells, styles }: Row): string =>
    sized
      .map(({ width, alignRight, cut }, index) => {
        const text = shorten(cells[index] ?? '', width, cut, measure);
        const padding = ' '.repeat(width - measure(text));
        const cell = styled(styles?.[index], text);
        return alignRight ? padding + cell : index === last ? cell : cell + padding;
      })
      .join(' ');
  const head: Row = {
    cells: columns.map(({ heading }) => heading),
    styles: columns.map(() => 'bold'),
  };
  return (layout.headings ? [head, ...rows] : rows).map(line);
}
