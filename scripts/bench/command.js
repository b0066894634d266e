// The command beside findmnt, as whole processes.
import { execFileSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { contender, race } from './support/race.js';
import { mountsTitle, printRaces } from './support/report.js';
import { countMounts, enterStage, growTo } from './support/stage.js';

const CLI = fileURLToPath(new URL('../../dist/cli.cjs', import.meta.url));
// A bare environment: NODE_EXTRA_CA_CERTS, for one, slows every Node program and flatters a ratio.
const OPTIONS = {
  env: { PATH: process.env.PATH, LC_ALL: 'C.UTF-8' },
  encoding: 'utf8',
  maxBuffer: 2 ** 28,
};

const stage = enterStage();
const path = growTo(stage, 10_000);
const title = mountsTitle(countMounts());

const program = (name, [file, ...args], answerOf) =>
  contender(name, () => execFileSync(file, args, OPTIONS), answerOf);
const ours = (...args) => [process.execPath, CLI, 'mounts', ...args];

const rows = (output) => output.split('\n').length - 2;
const trees = [program('findmnt', ['findmnt'], rows), program('**fsinfo mounts**', ours(), rows)];
printRaces('The tree, as a process', { [title]: await race(trees, countMounts(), 3) });

const lists = [
  program('findmnt -l', ['findmnt', '-l'], rows),
  program('**fsinfo mounts -l**', ours('-l'), rows),
];
printRaces('The list, as a process', { [title]: await race(lists, countMounts(), 9) });

const firstTarget = (output) => output.split('\n')[1]?.split(' ')[0];
const empty = (name, file) => {
  writeFileSync(file, '');
  return program(name, [process.execPath, file], (output) => output || path);
};
const lookups = [
  empty('An empty Node program', `${stage}/empty.cjs`),
  program('**fsinfo mounts -T**', ours('-T', path), firstTarget),
  empty('An empty ES module', `${stage}/empty.mjs`),
  program('findmnt -T', ['findmnt', '-T', path], firstTarget),
];
printRaces('The mount of one path, as a process', { [title]: await race(lookups, path) });
