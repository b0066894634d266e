import type * as ChildProcesses from 'node:child_process';
import { createRequire } from 'node:module';

/** node:child_process, on demand: it loads streams and sockets, an eighth of the cost of an import. */
export function childProcess(): typeof ChildProcesses {
  return createRequire('/')('node:child_process') as typeof ChildProcesses;
}
