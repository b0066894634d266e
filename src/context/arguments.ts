// Turns a caller's arguments into what the native operations take.
import {
  checkInteger,
  checkString,
  INT32_MAX,
  invalidType,
  invalidValue,
} from '../core/arguments.js';
import { encodeName } from '../core/names.js';
import { checkPath, type PathLike, toNativePath } from '../core/path-like.js';
import type { Setting } from '../addon/changing.js';
import { Command, MAX_TEXT_BYTES } from '../addon/fsconfig.js';
import { isSecretKey, unquoted } from '../options/secrets.js';

/**
 * Null for a flag, a string of up to 255 bytes, binary data, or a descriptor or a path for the few
 * parameters that take one so. Numbers go as text, since their base depends on the parameter.
 */
export type SettingValue = null | string | Uint8Array | { fd: number } | { path: PathLike };

/** Past these, fsconfig gives a bare EINVAL. */
const MAX_BINARY_BYTES = 1024 * 1024;

/** The bytes of some text that may hold a password, and that no error quotes. */
export function toBytes(name: string, text: string): Buffer {
  return unquoted(() => {
    if (text.includes('\0')) throw invalidValue(name, 'free of null bytes', text);
    return encodeName(text, name);
  });
}

function checkText(name: string, text: unknown): Buffer {
  const bytes = toBytes(name, checkString(name, text));
  if (bytes.length <= MAX_TEXT_BYTES) return bytes;
  const expected = `at most ${MAX_TEXT_BYTES} bytes long, the limit of fsconfig`;
  throw invalidValue(name, expected, bytes.length);
}

export function checkName(name: string, text: unknown): Buffer {
  if (text === '') throw invalidValue(name, 'a name', text);
  return checkText(name, text);
}

function settingOf(name: Buffer, value: unknown): Setting {
  if (value === null) return [Command.SetFlag, name, ''];
  if (typeof value === 'string') return [Command.SetString, name, checkText('value', value)];
  if (value instanceof Uint8Array) {
    if (value.length > 0 && value.length <= MAX_BINARY_BYTES)
      return [Command.SetBinary, name, value];
    throw invalidValue('value', `from 1 to ${MAX_BINARY_BYTES} bytes long`, value);
  }
  if (typeof value === 'object' && 'fd' in value) {
    return [Command.SetFd, name, checkInteger('value.fd', value.fd, 0, INT32_MAX)];
  }
  if (typeof value === 'object' && 'path' in value) {
    return [Command.SetPath, name, toNativePath('value.path', checkPath('value.path', value.path))];
  }
  throw invalidType('value', 'a string, null, a Buffer, { fd } or { path }', value);
}

export function toSetting(key: unknown, value: unknown): Setting {
  const name = checkName('key', key);
  return isSecretKey(String(key)) ? unquoted(() => settingOf(name, value)) : settingOf(name, value);
}
