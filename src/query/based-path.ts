// Paths for a call of several steps, between which there may be a chdir.
import { callSync } from '../addon/call.js';
import { orElse } from '../core/shortage.js';

/** A path, with the name of the working directory in which it was given if it is relative. */
export interface BasedPath {
  path: string;
  base: Uint8Array;
}

export const NO_BASE = new Uint8Array();

export function withBase(path: string, pid = 0): BasedPath {
  if (path.startsWith('/')) return { path, base: NO_BASE };
  return callSync({
    syscall: 'getcwd',
    path,
    start: (binding, ticket) => binding.workingDirectory(ticket, pid),
    read: (reader) => ({ path, base: reader.bytes() }),
  });
}

/** `withBase` for a call that lasts: until a chdir, it follows a directory that is renamed. */
export function followBase(path: string, pid: number): () => BasedPath {
  let based = withBase(path, pid);
  if (pid !== 0 || based.base === NO_BASE) return () => based;
  // Node remembers this name until the next chdir, whatever becomes of the directory.
  const remembered = (): string | undefined => orElse(undefined, () => process.cwd());
  const first = remembered();
  return () => {
    if (first !== undefined && remembered() === first) based = withBase(path);
    return based;
  };
}
