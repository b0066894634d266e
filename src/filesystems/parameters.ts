// The parameters of the filesystems that are described.
import { checkString } from '../core/arguments.js';
import { listParameters } from '../options/parameters/check-description.js';
import { defineParameters, type ParameterParser } from '../options/parameters/define.js';
import type { NamedParameter, ParameterValues } from '../options/parameters/description.js';
import { filesystemOfType } from './catalogue.js';
import type { DescribedFsType, FsParameterValues } from './parameter-types.js';
import { superblock } from './superblock-parameters.js';

/** The parameters of this filesystem type itself, as plain data; null if it is not described. */
export function parameterSpecification(fsType: string): NamedParameter[] | null {
  const describe = filesystemOfType(fsType)?.parameters?.[fsType];
  return describe ? listParameters(fsType, describe()) : null;
}

/** All that fsconfig takes for this filesystem type; null if it is not described. */
export function fullSpecification(fsType: string): NamedParameter[] | null {
  const own = parameterSpecification(fsType);
  return own && [...own, ...listParameters(fsType, superblock())];
}

/**
 * Returns the parser for a [type that the package
 * describes](parameters.md#descriptions-that-come-with-the-package). It also knows what every
 * filesystem takes, such as `ro`, so it can read a mount's `superOptions`.
 *
 * @example
 * ```js
 * import { parametersOf } from 'fsinfo';
 *
 * parametersOf('tmpfs').parse('rw,size=64m'); // { rw: true, size: 67108864n }
 * ```
 */
export function parametersOf<FsType extends DescribedFsType>(
  fsType: FsType,
): ParameterParser<FsParameterValues<FsType>>;
/**
 * The same, for a type that is known only at run time.
 *
 * @returns `null` if the type is not described.
 */
export function parametersOf(
  fsType: string,
): ParameterParser<ParameterValues<NamedParameter[]>> | null;
export function parametersOf(fsType: string): ParameterParser<object> | null {
  const specification = fullSpecification(checkString('fsType', fsType));
  if (!specification) return null;
  const states = listParameters(fsType, filesystemOfType(fsType)?.states?.() ?? {});
  return defineParameters(fsType, [...specification, ...states]);
}
