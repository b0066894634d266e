// Making a bind, with and without a root, and by running mount(8). Only the bind is timed, and not its removal.
import { bind, bindSync, unmountSync } from 'fsinfo/context';
import { execFile, execFileSync } from 'node:child_process';
import { existsSync, mkdirSync, writeFileSync } from 'node:fs';
import { promisify } from 'node:util';
import { oneByOne, race } from './support/race.js';
import { mountsTitle, printRaces } from './support/report.js';
import { enterStage, growTo } from './support/stage.js';

const MOUNTS = 5000;
const stage = enterStage();
const source = growTo(stage, MOUNTS);
const [root, inRoot] = [`${stage}/rootfs`, '/var/lib/app'];
const place = root + inRoot;
mkdirSync(place, { recursive: true });
writeFileSync(`${source}/mark`, '');

const binder = (name, work) =>
  oneByOne(name, work, {
    check: () => existsSync(`${place}/mark`),
    after: () => unmountSync(place),
  });

const words = ['--bind', source, place];
const title = mountsTitle(MOUNTS);
const promises = [
  binder('**bind**', () => bind(source, place)),
  binder('**bind** with `root`', () => bind(source, inRoot, { root })),
  binder("**bind** with `options: 'ro'`", () => bind(source, place, { options: 'ro' })),
  binder('execFile of `mount --bind`', () => promisify(execFile)('mount', words)),
];
printRaces('Making a bind', { [title]: await race(promises, true) });

const syncForms = [
  binder('**bindSync**', () => bindSync(source, place)),
  binder('**bindSync** with `root`', () => bindSync(source, inRoot, { root })),
  binder('execFileSync of `mount --bind`', () => execFileSync('mount', words)),
];
printRaces('Making a bind, synchronously', { [title]: await race(syncForms, true) });
