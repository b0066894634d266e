// Bundles src/ into dist/, so that an import costs a few files and not a hundred.
import { execFileSync } from 'node:child_process';
import { existsSync, rmSync } from 'node:fs';
import { build } from 'esbuild';

const entries = {
  index: 'src/index.ts',
  syscalls: 'src/syscalls/index.ts',
  context: 'src/context/index.ts',
  cli: 'src/cli/main.ts',
};

rmSync('dist', { recursive: true, force: true });
await build({
  entryPoints: Object.fromEntries(Object.entries(entries).filter(([, file]) => existsSync(file))),
  outdir: 'dist',
  bundle: true,
  splitting: true,
  format: 'esm',
  platform: 'node',
  target: 'node20.19',
  packages: 'external',
});

if (!process.argv.includes('--no-types')) {
  execFileSync('node_modules/.bin/tsc', { stdio: 'inherit' });
}
