import { type Failure, FsinfoError } from './fsinfo-error.js';

/** Our error for one of Node's permission model, which `flag` would lift; undefined for any other. */
export function permissionError(
  error: unknown,
  flag: string,
  call: Pick<Failure, 'syscall' | 'path'>,
): FsinfoError | undefined {
  if ((error as NodeJS.ErrnoException).code !== 'ERR_ACCESS_DENIED') return undefined;
  const reason = `Node's permission model needs ${flag} for it`;
  return new FsinfoError({ ...call, code: 'EACCES', reason });
}
