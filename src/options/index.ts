export { formatOptions } from './format.js';
export { mangle, unmangle } from './mangle.js';
export { type Option, parseOptions } from './parse.js';
