// Makes the man page and the bash completion, from the definitions that `--help` is made from.
import { mkdirSync, writeFileSync } from 'node:fs';
import { build } from 'esbuild';
import { completion } from './completion.js';
import { manPage } from './man-page.js';

async function definitions() {
  const contents = `
    export { COMMON_OPTIONS } from './src/cli/command.ts';
    export { MAIN, SUBCOMMANDS } from './src/cli/commands.ts';
    export { VERSION } from './src/version.ts';`;
  const { outputFiles } = await build({
    bundle: true,
    platform: 'node',
    packages: 'external',
    stdin: { contents, resolveDir: '.' },
    format: 'esm',
    write: false,
  });
  return import(`data:text/javascript,${encodeURIComponent(outputFiles[0].text)}`);
}

export async function buildCommandHelp() {
  const command = await definitions();
  mkdirSync('dist', { recursive: true });
  writeFileSync('dist/fsinfo.1', manPage(command));
  writeFileSync('dist/fsinfo.bash', completion(command));
}
