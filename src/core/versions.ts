import { release } from 'node:os';

export const isAtLeast = (version: string, wanted: string): boolean =>
  version.localeCompare(wanted, 'en', { numeric: true }) >= 0;

export const isLinuxAtLeast = (wanted: string): boolean => isAtLeast(release(), wanted);
