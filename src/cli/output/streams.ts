// Standard output and error. Writes are direct and blocking: each is flushed at once, a slow reader
// holds the command back, and Node's streams, which are slow to load, stay out of it.
import { fstatSync, writeSync } from 'node:fs';
import { pathToBuffer } from '../../index.js';
import { printable } from './escape.js';

const STDOUT = 1;
const STDERR = 2;
const CHUNK_LENGTH = 64 * 1024;
const RETRY_MS = 2;

/** The reader has gone, which is no failure. */
export class ClosedPipe extends Error {}

export const isTerminal =
  fstatSync(STDOUT).isCharacterDevice() && (process.stdout as { isTTY?: true }).isTTY === true;

/** The width to fit, which is endless for a pipe or a file. */
export function outputWidth(): number {
  return isTerminal ? process.stdout.columns || Number(process.env.COLUMNS) || 80 : Infinity;
}

function write(fd: number, text: string): void {
  const bytes = pathToBuffer(text);
  for (let written = 0; written < bytes.length;) {
    try {
      written += writeSync(fd, bytes, written);
    } catch (error) {
      const { code } = error as NodeJS.ErrnoException;
      if (code === 'EPIPE' || code === 'ECONNRESET') throw new ClosedPipe();
      if (code !== 'EAGAIN') throw error;
      // Another process may have made the pipe non-blocking.
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, RETRY_MS);
    }
  }
}

/** Writes lines to standard output, as they are. */
export function print(lines: Iterable<string>, ending = '\n'): void {
  let chunk = '';
  for (const line of lines) {
    chunk += line + ending;
    if (chunk.length < CHUNK_LENGTH) continue;
    write(STDOUT, chunk);
    chunk = '';
  }
  write(STDOUT, chunk);
}

/** Writes one line to standard error, if it can. */
export function warn(message: string): void {
  try {
    write(STDERR, `fsinfo: ${printable(message)}\n`);
  } catch {
    // There is nowhere left to say so; the exit status still tells.
  }
}
