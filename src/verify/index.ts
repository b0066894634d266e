export type { Unchecked } from './line.js';
export { type Verification, verifyFstab } from './verify.js';
