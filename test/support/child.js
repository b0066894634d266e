// Programs that use the library in a process of their own.
import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { fileURLToPath } from 'node:url';
import { onTestFinished } from 'vitest';

export const PACKAGE_ROOT = fileURLToPath(new URL('../..', import.meta.url));
export const LIBRARY_URL = new URL('../../dist/index.js', import.meta.url).href;

/**
 * Calls `main(library, ...args)` in a new Node, started behind the words of `launcher`, and returns
 * its result through JSON. `main` is sent as text, so it can use nothing from around it, and gets
 * Node's modules from `process.getBuiltinModule`. `tools` is the URL of a module to pass before `args`.
 */
export function inChild(main, { args = [], launcher = [], env = {}, tools } = {}) {
  const modules = tools ? `library, await import(${JSON.stringify(tools)})` : 'library';
  const script = `
    import * as library from ${JSON.stringify(LIBRARY_URL)};
    const result = await (${main})(${modules}, ...${JSON.stringify(args)});
    console.log(JSON.stringify(result ?? null, (_, value) => typeof value === 'bigint' ? String(value) : value));`;
  const [program, ...words] = [...launcher, process.execPath, '--input-type=module', '-e', script];
  const options = { encoding: 'utf8', env: { ...process.env, ...env }, maxBuffer: 2 ** 30 };
  return JSON.parse(
    execFileSync(program, words, { ...options, timeout: 300_000, killSignal: 'SIGKILL' }),
  );
}

/** Starts a program that is killed when the test ends. */
export function background(program, ...args) {
  const child = spawn(program, args, { stdio: ['ignore', 'pipe', 'inherit'] });
  const exited = once(child, 'exit');
  onTestFinished(async () => {
    child.kill('SIGKILL');
    await exited;
  });
  return child;
}
