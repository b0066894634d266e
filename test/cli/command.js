// Runs the built command, as users do.
import { spawnSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';

export const CLI = fileURLToPath(new URL('../../dist/cli.cjs', import.meta.url));

const ENV = { ...process.env, LC_ALL: 'C.UTF-8', NO_COLOR: '', NODE: process.execPath, CLI };
delete ENV.NODE_EXTRA_CA_CERTS; // Reading them would double the time of each run.

/** Runs a program to its end. */
export function outcome(program, args, { env, ...options } = {}) {
  const { status, stdout, stderr, error } = spawnSync(program, args, {
    encoding: 'utf8',
    maxBuffer: 2 ** 28,
    timeout: 120_000,
    env: { ...ENV, ...env },
    ...options,
  });
  if (error) throw error;
  return { status, stdout, stderr };
}

export const fsinfo = (...args) => outcome(process.execPath, [CLI, ...args]);

export const fsinfoJson = (...args) => JSON.parse(fsinfo(...args, '--json').stdout);

const FUNCTION = 'fsinfo() { "$NODE" "$CLI" "$@"; }\n';

/** Runs a script in which `fsinfo` is the command. */
export const shell = (script, { program = 'sh', ...options } = {}) =>
  outcome(program, ['-c', FUNCTION + script], options);

/** The lines that a script prints on a terminal of this width. */
export function onTerminal(columns, script, env = {}) {
  const command = `${FUNCTION}stty cols ${columns} -onlcr; ${script}`;
  const options = { env: { SHELL: '/bin/sh', TERM: 'xterm', ...env }, stdio: ['ignore'] };
  return outcome('script', ['-qec', command, '/dev/null'], options).stdout.split('\n').slice(0, -1);
}
