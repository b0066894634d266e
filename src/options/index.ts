export { formatOptions } from './format.js';
export { mangle, unmangle } from './mangle.js';
export { matchOptions } from './match-options.js';
export { matchFsType } from './match-type.js';
export { type Option, parseOptions } from './parse.js';
