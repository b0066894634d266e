// findmnt's forms of output.
import { json, pairValue, printable, rawField } from '../output/escape.js';
import { type Column, type Layout, table } from '../output/table.js';
import type { Value } from './columns.js';

/** The values of one entry. One that is deeper than the last is its child. */
export interface Line {
  values: Value[];
  depth: number;
}

const UNICODE_TREE = { branch: '├─', lastBranch: '└─', trunk: '│ ' };
const ASCII_TREE = { branch: '|-', lastBranch: '`-', trunk: '| ' };
/** Indenting stops here, or the output for a tall stack of mounts would be quadratic. */
const DEEPEST_INDENT = 100;

const textOf = (value: Value | undefined): string => String(value ?? '');

/** `--raw` */
export function raw(
  columns: readonly Column[],
  lines: readonly Line[],
  headings: boolean,
): string[] {
  const rows = lines.map(({ values }) => values.map((value) => rawField(textOf(value))).join(' '));
  if (headings && rows.length > 0) rows.unshift(columns.map(({ heading }) => heading).join(' '));
  return rows;
}

/** `--pairs` */
export function pairs(columns: readonly Column[], lines: readonly Line[]): string[] {
  return lines.map(({ values }) =>
    columns
      .map(({ heading }, index) => `${heading}="${pairValue(textOf(values[index]))}"`)
      .join(' '),
  );
}

/** Laid out line for line as findmnt's is, since scripts do grep it. */
export function* jsonTree(columns: readonly Column[], lines: readonly Line[]): Iterable<string> {
  const indent = (depth: number, more: number): string =>
    '   '.repeat(2 * Math.min(depth, DEEPEST_INDENT) + more);
  const literal = (value: Value = null): string =>
    typeof value === 'bigint' ? String(value) : json(value === '' ? null : value);
  const keys = columns.map(({ heading }) => `"${heading.toLowerCase()}": `);

  yield '{\n   "filesystems": [';
  yield lines.length > 0 ? `${indent(0, 2)}{` : '';
  for (const [index, { values, depth }] of lines.entries()) {
    const next = lines[index + 1]?.depth;
    const members = keys.map((key, column) => indent(depth, 3) + key + literal(values[column]));
    if (next !== undefined && next > depth) {
      yield [...members, `${indent(depth, 3)}"children": [\n${indent(next, 2)}{`].join(',\n');
      continue;
    }
    yield members.join(',\n');
    for (let open = depth; open > (next ?? 0); open--)
      yield `${indent(open, 2)}}\n${indent(open, 1)}]`;
    yield indent(next ?? 0, 2) + (next === undefined ? '}' : '},{');
  }
  yield '   ]\n}';
}

/** What is drawn before each line's mount point. */
function branches(lines: readonly Line[], ascii: boolean): string[] {
  const { branch, lastBranch, trunk } = ascii ? ASCII_TREE : UNICODE_TREE;
  // Going backwards, this says for each depth whether a sibling is still to come.
  const continues: boolean[] = [];
  const isLast = lines.toReversed().map(({ depth }) => {
    const hasSibling = continues[depth] ?? false;
    continues.length = depth;
    continues[depth] = true;
    return !hasSibling;
  });
  const stems = [''];
  return lines.map(({ depth }) => {
    const last = isLast.pop();
    if (depth === 0) return '';
    const stem = stems[depth - 1] ?? '';
    stems[depth] = depth < DEEPEST_INDENT ? stem + (last ? '  ' : trunk) : stem;
    return stem + (last ? lastBranch : branch);
  });
}

/** For people, and for scripts that ask for one column. */
export function aligned(
  columns: readonly Column[],
  lines: readonly Line[],
  layout: Layout & { ascii: boolean },
): Promise<string[]> {
  const drawn = branches(lines, layout.ascii);
  const rows = lines.map(({ values }, row) => ({
    cells: columns.map(({ heading }, index) => {
      const text = printable(textOf(values[index]));
      if (heading === 'TARGET') return (drawn[row] ?? '') + text;
      if (heading !== 'MAJ:MIN' || !text) return text;
      const [major = '', minor = ''] = text.split(':');
      return `${major.padStart(3)}:${minor.padEnd(3)}`;
    }),
  }));
  return table(columns, rows, layout);
}
