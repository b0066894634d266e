import { statSync } from 'node:fs';
import {
  checkBoolean,
  checkOptionKeys,
  checkString,
  invalidType,
  invalidValue,
} from '../../core/arguments.js';
import { type ErrorCode, FsinfoError } from '../../core/fsinfo-error.js';
import { pathToBuffer } from '../../core/names.js';
import type { Option } from '../parse.js';
import type {
  NamedParameter,
  ParameterDescription,
  ParameterValue,
  ParameterValues,
} from './description.js';
import { listOptions, type OptionList } from '../option-list.js';
import { ParameterTable } from './table.js';

/** node:os does not list it. */
const ENOTBLK = 15;

/** How a parser treats unknown and deprecated options, and paths. */
export interface ParseSettings {
  /** Is handed each option that the description lacks. Without it, such an option is refused. */
  onUnknown?: ((option: Option) => void) | undefined;
  /** Is told of each deprecated parameter. Without it, the process emits a DeprecationWarning. */
  onWarning?: ((message: string) => void) | undefined;
  /**
   * Whether to check that each `path` and `blockdev` exists, which blocks as `statSync` does.
   * @defaultValue `false`
   */
  lookUp?: boolean | undefined;
}

/** Reads options as typed values. `defineParameters()` and `parametersOf()` make one. */
export interface ParameterParser<Values> {
  readonly fsType: string;
  /**
   * Parses options, and stops at the first bad one.
   *
   * @returns A value for each parameter that the options name.
   * @throws `EINVAL` if an option is unknown or has a bad value.
   * @throws `ENOENT` if, with `lookUp`, a path is missing.
   * @throws `ENOTBLK` if, with `lookUp`, a `blockdev` is no block device.
   */
  parse(options: OptionList, settings?: ParseSettings): Values;
}

function checkSettings(settings: ParseSettings): void {
  checkOptionKeys(settings, ['onUnknown', 'onWarning', 'lookUp']);
  if (settings.lookUp !== undefined) checkBoolean('lookUp', settings.lookUp);
  for (const name of ['onUnknown', 'onWarning'] as const) {
    const callback: unknown = settings[name];
    if (callback !== undefined && typeof callback !== 'function') {
      throw invalidType(name, 'a function', callback);
    }
  }
}

function lookUpPath(fsType: string, { name, type }: NamedParameter, path: string): void {
  const failure = (code: ErrorCode | number, complaint: string): FsinfoError =>
    new FsinfoError({ code, syscall: 'stat', path, reason: `${fsType}: ${complaint} '${name}'` });
  let isBlockDevice;
  try {
    isBlockDevice = statSync(pathToBuffer(path)).isBlockDevice();
  } catch (error) {
    const { errno } = error as NodeJS.ErrnoException;
    throw errno === undefined ? error : failure(-errno, 'Lookup failure for');
  }
  if (type === 'blockdev' && !isBlockDevice) throw failure(ENOTBLK, 'Not a block device for');
}

function emitDeprecation(message: string): void {
  process.emitWarning(message, 'DeprecationWarning');
}

function parse(table: ParameterTable, options: OptionList, settings: ParseSettings): object {
  checkSettings(settings);
  const { onUnknown, onWarning = emitDeprecation, lookUp = false } = settings;
  const refusal = (reason: string): FsinfoError =>
    new FsinfoError({ code: 'EINVAL', syscall: 'parse', reason });

  const values = new Map<string, ParameterValue | ParameterValue[]>();
  for (const option of listOptions(options)) {
    const reading = table.read(option);
    if (reading.kind === 'bad') throw refusal(reading.message);
    if (reading.kind === 'unknown') {
      if (!onUnknown) throw refusal(table.describeUnknown(option.key));
      onUnknown(option);
      continue;
    }
    const { parameter, value, warning } = reading;
    if (warning !== null) onWarning(warning);
    if (lookUp && typeof value === 'string' && ['path', 'blockdev'].includes(parameter.type)) {
      lookUpPath(table.fsType, parameter, value);
    }
    const earlier = values.get(parameter.name);
    if (Array.isArray(earlier)) earlier.push(value);
    else values.set(parameter.name, parameter.repeatable ? [value] : value);
  }
  return Object.fromEntries(values);
}

/**
 * Makes a parser for the [parameters of a filesystem](parameters.md). TypeScript infers the type of
 * its result from the description.
 *
 * @param fsType - The name with which its error messages begin.
 * @throws `TypeError` if the description has an unknown type or property, an enum without values,
 *   or a name twice. `noacl` beside a negatable `acl` counts as twice.
 * @example
 * ```js
 * import { defineParameters } from 'fsinfo';
 *
 * const parser = defineParameters('cachefs', { size: { type: 'size' } });
 * parser.parse('size=2k'); // { size: 2048n }
 * ```
 */
export function defineParameters<const D extends ParameterDescription>(
  fsType: string,
  description: D,
): ParameterParser<ParameterValues<D>> {
  if (checkString('fsType', fsType) === '') throw invalidValue('fsType', 'a name', fsType);
  const table = new ParameterTable(fsType, description);
  return {
    fsType,
    parse: (options, settings = {}) => parse(table, options, settings) as ParameterValues<D>,
  };
}
