// The width of text in a terminal's cells.

/** ASCII, and what trees and bars are drawn with: one cell a character. */
const NARROW = /^[ -~─│└├█░…]*$/;

export type Measure = (text: string) => number;

/** A measure that is right for all of `texts`. The Unicode tables load only if one needs them. */
export async function measureFor(texts: readonly string[]): Promise<Measure> {
  if (texts.every((text) => NARROW.test(text))) return (text) => text.length;
  const { default: stringWidth } = await import('string-width');
  return (text) => (NARROW.test(text) ? text.length : stringWidth(text));
}

/** The pieces that text may be cut between. */
export function graphemes(text: string): string[] {
  if (NARROW.test(text)) return text.split('');
  return Array.from(new Intl.Segmenter().segment(text), ({ segment }) => segment);
}

/** As many of the first pieces as fit. */
export function leading(pieces: readonly string[], width: number, measure: Measure): string[] {
  let used = 0;
  const end = pieces.findIndex((piece) => (used += measure(piece)) > width);
  return pieces.slice(0, end === -1 ? undefined : end);
}

/** Breaks text into lines: after a space or a comma where there is one, and else anywhere. */
export function wrap(text: string, width: number, measure: Measure): string[] {
  if (measure(text) <= width) return [text];
  const fits = (piece: string): boolean => measure(piece.trimEnd()) <= width;
  const pieces = text
    .split(/(?<= |,(?! ))/)
    .flatMap((word) => (fits(word) ? word : graphemes(word)));
  const lines = [];
  let line = '';
  for (const piece of pieces) {
    if (!fits(line + piece)) {
      lines.push(line.trimEnd());
      line = '';
    }
    line += piece;
  }
  return [...lines, line];
}
