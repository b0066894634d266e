export { defineParameters, type ParameterParser, type ParseSettings } from './define.js';
export type {
  NamedParameter,
  Parameter,
  ParameterDescription,
  ParameterType,
  ParameterValues,
} from './description.js';
export type { OptionList } from './option-list.js';
export { type DescribedFsType, type FsParameterValues, parametersOf } from './specification.js';
