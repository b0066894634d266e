// Makes dist/ from src/. docs/packaging.md says what each part of that is for.
// With --for-node it leaves out what only bundlers and TypeScript read, which takes longest.
import { execFileSync } from 'node:child_process';
import { chmodSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { buildForBundlers, buildForNode } from './bundle.js';
import { buildCommandHelp } from './command/build.js';

rmSync('dist', { recursive: true, force: true });
await Promise.all([buildForNode(), buildCommandHelp()]);
chmodSync('dist/cli.cjs', 0o755);

if (!process.argv.includes('--for-node')) {
  await buildForBundlers();
  const tsc = createRequire(import.meta.url).resolve('typescript/bin/tsc');
  execFileSync(process.execPath, [tsc], { stdio: 'inherit' });
  writeFileSync('dist/types/package.json', '{ "type": "commonjs" }\n');
}
