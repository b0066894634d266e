// Lays attributes out: a block for each that has rows, then one of all the single lines.
import { printable } from '../output/escape.js';
import { outputWidth } from '../output/streams.js';
import { type Style, styled } from '../output/style.js';
import { measureFor, wrap } from '../output/width.js';
import { type Detail, type Row, show } from './forms.js';

const LEAST_TEXT_WIDTH = 20;

interface Line {
  label: string;
  text: string;
  style?: Style;
}

function linesOf(values: Record<string, unknown>, detail: Detail): Line[] {
  const blocks: Line[][] = [];
  const singles: Line[] = [];
  const indented = ([label, text]: Row): Line => ({ label: `  ${label}`, text: printable(text) });
  for (const [name, value] of Object.entries(values)) {
    if (value === null && detail === 'overview') continue;
    const shown = show(name, value, detail);
    if (typeof shown === 'string')
      singles.push({ label: name, text: printable(shown), style: 'bold' });
    else blocks.push([{ label: name, text: '', style: 'bold' }, ...shown.map(indented)]);
  }
  return [...blocks, singles]
    .filter((block) => block.length > 0)
    .flatMap((block) => [{ label: '', text: '' }, ...block])
    .slice(1);
}

/** The lines that describe attributes, given by name. */
export async function report(values: Record<string, unknown>, detail: Detail): Promise<string[]> {
  const lines = linesOf(values, detail);
  const measure = await measureFor(lines.map(({ text }) => text));
  const margin = lines.reduce(
    (most, { label, text }) => Math.max(most, text ? label.length + 2 : 0),
    0,
  );
  const room = Math.max(outputWidth() - margin, LEAST_TEXT_WIDTH);
  return lines.flatMap(({ label, text, style }) =>
    wrap(text, room, measure).map((part, index) => {
      const start = index === 0 ? label : '';
      return styled(style, start) + (part && ' '.repeat(margin - start.length) + part);
    }),
  );
}
