// Names are bytes. A byte that is not valid UTF-8 travels as the lone surrogate U+DC00 + byte.
import { isUtf8 } from 'node:buffer';
import { checkString, invalidValue } from './arguments.js';
import { TextBuilder } from './long-text.js';

const ESCAPE_BASE = 0xdc00;
const LONE_SURROGATE = /\p{Surrogate}/gu;
const NON_ASCII = /[\x80-\xff]/;

/** The length of the valid UTF-8 sequence at `start`, or 0. */
function sequenceLength(bytes: Buffer, start: number): number {
  const lead = bytes.readUInt8(start);
  if (lead < 0x80) return 1;
  const continues = ((bytes[start + 1] ?? 0) & 0xc0) === 0x80;
  if (lead < 0xc2 || lead > 0xf4 || !continues) return 0;
  const length = lead < 0xe0 ? 2 : lead < 0xf0 ? 3 : 4;
  return isUtf8(bytes.subarray(start, start + length)) ? length : 0;
}

/** The string for any bytes; `encodeName` gives them back. */
export function decodeName(bytes: Buffer): string {
  if (isUtf8(bytes)) return bytes.toString();
  const name = new TextBuilder();
  let validFrom = 0;
  for (let position = 0; position < bytes.length;) {
    const length = sequenceLength(bytes, position);
    if (length === 0) {
      if (validFrom < position) name.add(bytes.toString('utf8', validFrom, position));
      name.add(String.fromCharCode(ESCAPE_BASE + bytes.readUInt8(position)));
      validFrom = position + 1;
    }
    position += length || 1;
  }
  name.add(bytes.toString('utf8', validFrom));
  return name.toString();
}

/** `decodeName` for bytes that are held one to a character. */
export function decodeLatin1Name(bytes: string): string {
  return NON_ASCII.test(bytes) ? decodeName(Buffer.from(bytes, 'latin1')) : bytes;
}

/** The bytes of a name. `argument` is what an error calls it. */
export function encodeName(name: string, argument: string): Buffer {
  if (name.isWellFormed()) return Buffer.from(name);
  // With room to spare, since a lone surrogate counts as three bytes.
  const bytes = Buffer.alloc(Buffer.byteLength(name));
  let length = 0;
  let validFrom = 0;
  for (const { index } of name.matchAll(LONE_SURROGATE)) {
    const byte = name.charCodeAt(index) - ESCAPE_BASE;
    if (byte < 0x80 || byte > 0xff) {
      throw invalidValue(argument, 'free of lone surrogates other than U+DC80 to U+DCFF', name);
    }
    if (validFrom < index) length += bytes.write(name.slice(validFrom, index), length);
    bytes[length++] = byte;
    validFrom = index + 1;
  }
  return bytes.subarray(0, length + bytes.write(name.slice(validFrom), length));
}

/**
 * Returns the exact bytes of a name from this package. Pass these to `node:fs`, which would garble
 * a string that stands for bytes that are not UTF-8.
 *
 * @example
 * ```js
 * import { pathToBuffer } from 'fsinfo';
 *
 * console.log(pathToBuffer('/caf\udce9')); // <Buffer 2f 63 61 66 e9>
 * ```
 */
export function pathToBuffer(path: string): Buffer {
  return encodeName(checkString('path', path), 'path');
}
