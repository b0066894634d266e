import { execFileSync } from 'node:child_process';
import { mkdirSync, renameSync, statSync } from 'node:fs';
import { basename, dirname } from 'node:path';
import { fileURLToPath } from 'node:url';

const OUTPUT = fileURLToPath(new URL('../../build/tools', import.meta.url));

/** Compiles the C program at a file URL unless it is up to date, and returns its path. */
export function compile(url, ...flags) {
  const source = fileURLToPath(url);
  const program = `${OUTPUT}/${basename(dirname(source))}-${basename(source, '.c')}`;
  if ((statSync(program, { throwIfNoEntry: false })?.mtimeMs ?? 0) < statSync(source).mtimeMs) {
    mkdirSync(OUTPUT, { recursive: true });
    // Test files run in parallel, and none may see half a program.
    const partial = `${program}.${process.pid}`;
    execFileSync('cc', ['-O2', '-Wall', '-Wextra', '-Werror', '-o', partial, source, ...flags]);
    renameSync(partial, program);
  }
  return program;
}
