// `--format`: a mount as words for the shell.
import { UsageError } from '../command.js';
import { shellWord } from './escape.js';
import { isTerminal } from './streams.js';

export const FORMAT = {
  value: 'TEXT',
  help: 'shell-quoted %d device, %m mount point, %f type, %F flags',
};

const FIELDS = { d: 'source', m: 'mountPoint', f: 'fsType', F: 'options' } as const;
const DIRECTIVE = /%(.?)/gsu;

type Fields = Record<(typeof FIELDS)[keyof typeof FIELDS], string>;

/** POSIX has no escape for a newline, so only a terminal gets the one of newer shells. */
function quote(text: string): string {
  const word = shellWord(text);
  return isTerminal ? word.replaceAll('\n', "'$'\\n''") : word;
}

/** Checks a format, and gives the function that fills it in. */
export function compileFormat(format: string): (fields: Fields) => string {
  for (const [directive, letter = ''] of format.matchAll(DIRECTIVE)) {
    if (letter === '%' || letter in FIELDS) continue;
    throw new UsageError(`--format knows %d, %m, %f, %F and %%, but not '${directive}'`);
  }
  return (fields) =>
    format.replace(DIRECTIVE, (_, letter: keyof typeof FIELDS | '%') =>
      letter === '%' ? '%' : quote(fields[FIELDS[letter]]),
    );
}
