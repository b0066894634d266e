// Files that are named on the command line.
import { closeSync, openSync, readSync } from 'node:fs';
import { permissionError } from '../core/permission.js';
import { FsinfoError, pathToBuffer, unmangle } from '../index.js';

const CHUNK_BYTES = 2 ** 20;
/** The parsers refuse more, so an endless file need not be read further. */
const MOST_BYTES = 128 * 2 ** 20;

/** The name for bytes that are held one to a character: the reverse of `pathToBuffer`. */
export function nameOf(latin1: string): string {
  return unmangle(
    latin1.replace(/[\\\x80-\xff]/g, (byte) => `\\${byte.charCodeAt(0).toString(8)}`),
  );
}

function readAll(fd: number): Buffer {
  const chunks = [];
  const chunk = Buffer.allocUnsafe(CHUNK_BYTES);
  for (let total = 0; total <= MOST_BYTES;) {
    const length = readSync(fd, chunk);
    if (length === 0) return Buffer.concat(chunks);
    chunks.push(Buffer.from(chunk.subarray(0, length)));
    total += length;
  }
  throw Object.assign(new Error(), { code: 'EFBIG', syscall: 'read' });
}

/** The bytes of a table. `-` is standard input. */
export function readTableFile(path: string): Buffer {
  let fd;
  try {
    // Opening /dev/stdin fails where it is a socket, as under Node's child_process.
    if (path === '-' || path === '/dev/stdin') return readAll(0);
    fd = openSync(pathToBuffer(path), 'r');
    return readAll(fd);
  } catch (error) {
    const denied = permissionError(error, '--allow-fs-read', { syscall: 'open', path });
    if (denied) throw denied;
    // Node leaves the path out of a failed read.
    const { code, syscall } = error as Pick<
      ConstructorParameters<typeof FsinfoError>[0],
      'code' | 'syscall'
    >;
    throw new FsinfoError({ code, syscall, path });
  } finally {
    if (fd !== undefined) closeSync(fd);
  }
}
