export { isNetworkFs, isPseudoFs } from './catalogue.js';
export type { Features, Limits, Supports, TimestampInfo, TimestampRange } from './values.js';
