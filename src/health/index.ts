export type { MountHealth, MountProblem } from './diagnosis.js';
export { mountHealth, mountHealthSync } from './mount-health.js';
