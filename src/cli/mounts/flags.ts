// The flags of `fsinfo mounts`, which are findmnt's but for the last three.
import type { Given } from '../command.js';
import { ROOT, TIMEOUT, TYPES } from '../options.js';
import { FORMAT } from '../format.js';
import { COLUMN_NAMES } from './columns.js';

export const FLAGS = {
  target: { short: 'T', value: 'PATH', help: 'the mount that holds this path' },
  mountpoint: { short: 'M', value: 'DIR', help: 'the mounts on this mount point' },
  source: { short: 'S', value: 'SPEC', help: 'the mounts of a device, tag or MAJ:MIN' },
  types: TYPES,
  options: { short: 'O', value: 'LIST', help: "only with these options; 'noX' for without X" },
  real: { help: 'only filesystems with a device or a server' },
  pseudo: { help: 'only the others' },
  invert: { short: 'i', help: 'the mounts that do not match' },
  'first-only': { short: 'f', help: 'only the first match' },
  direction: {
    short: 'd',
    value: 'WAY',
    choices: ['forward', 'backward'],
    help: "search 'forward', as by default, or 'backward'",
  },
  uniq: { short: 'U', help: 'only the last entry of each mount point' },
  submounts: { short: 'R', help: 'each match with all that is mounted below it' },
  task: { short: 'N', value: 'PID', again: 'refused', help: 'the mounts that this process sees' },
  kernel: {
    short: 'k',
    tolerates: ['mountinfo', 'listmount'],
    help: "the kernel's mounts, as by default",
  },
  mtab: { short: 'm', help: "the same with libmount's own options, such as _netdev" },
  fstab: { short: 's', help: 'the entries of fstab' },
  'tab-file': {
    short: 'F',
    value: 'FILE',
    again: 'refused',
    help: 'the entries of this fstab, mtab or mountinfo',
  },
  output: {
    short: 'o',
    value: 'LIST',
    choices: COLUMN_NAMES,
    help: "these columns; '+LIST' adds to the usual ones",
  },
  df: { short: 'D', help: 'the columns and the filesystems of df' },
  dfi: { short: 'I', help: 'those of df -i' },
  all: { short: 'A', help: 'with -D or -I, pseudo filesystems too' },
  list: { short: 'l', help: 'a list, not a tree' },
  raw: { short: 'r', help: 'fields with one space between them' },
  pairs: { short: 'P', help: 'KEY="value" pairs' },
  json: { short: 'J', help: 'JSON' },
  noheadings: { short: 'n', help: 'no headings' },
  bytes: { short: 'b', help: 'sizes in bytes' },
  evaluate: { short: 'e', help: 'the device in place of a tag such as UUID=' },
  canonicalize: { short: 'c', help: 'sources without symlinks' },
  nofsroot: { short: 'v', help: 'no [/dir] after the source of a bind mount' },
  ascii: { short: 'a', help: 'draw the tree in ASCII' },
  notruncate: { short: 'u', help: 'do not cut text to fit the terminal' },
  format: FORMAT,
  root: { ...ROOT, help: 'resolve the path of -T or -M as if this directory were /' },
  timeout: TIMEOUT,
} as const;

export type Flags = Given<typeof FLAGS>;

export const EXCLUSIVE_FLAGS: (keyof Flags)[][] = [
  ['json', 'pairs', 'raw', 'format'],
  ['list', 'pairs', 'raw'],
  ['output', 'format'],
  ['target', 'mountpoint'],
  ['real', 'pseudo'],
  ['task', 'kernel', 'mtab', 'fstab'],
  ['task', 'tab-file'],
  ['root', 'fstab'],
  ['root', 'tab-file'],
];
