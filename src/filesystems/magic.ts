import { filesystemOfMagic } from './catalogue.js';

/** The type with this statfs magic number; null where several share it, or none is known. */
export function fsNameOfMagic(magic: number): string | null {
  return filesystemOfMagic(magic)?.magics?.[magic] ?? null;
}
