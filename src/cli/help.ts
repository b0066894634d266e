import type { Command } from './command.js';

/** The lines of `--help`. */
export function help({ name, operands, summary, options, more }: Command): string[] {
  const rows = Object.entries(options).map(([long, { short, value, help }]) => ({
    flags: `${short ? `-${short},` : '   '} --${long}${value ? ` ${value}` : ''}`,
    help,
  }));
  const width = Math.max(...rows.map(({ flags }) => flags.length));
  return [
    `Usage: ${[name, '[OPTIONS]', ...operands].join(' ')}`,
    '',
    summary,
    '',
    'Options:',
    ...rows.map(({ flags, help }) => `  ${flags.padEnd(width)}  ${help}`),
    more,
  ];
}

/** The version of this package. */
export function version(): string {
  const require = process.getBuiltinModule('node:module').createRequire(import.meta.url);
  return (require('fsinfo/package.json') as { version: string }).version;
}
