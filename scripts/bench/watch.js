// Watching 10,000 mounts through 100 changes a second. Each contender is a process that prints its
// events, which are held against the changes that were made.
import { kernelSupport } from 'fsinfo';
import { execFile, execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { createInterface } from 'node:readline';
import { setTimeout } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import { compile } from '../../test/support/compile.js';
import { median } from './support/race.js';
import { duration, figure, mountsTitle, printTable } from './support/report.js';
import { splitParser } from './support/rivals.js';
import { enterStage, growTo, mount } from './support/stage.js';

const MOUNTS = 10_000;
const PAIRS = 300; // Of a mount and an unmount: six seconds.
const IDLE_MILLISECONDS = 3000; // Longer than any contender rests.
const TICK_NANOSECONDS = 1e7;

const stage = enterStage();
const program = (path) => compile(new URL(path, import.meta.url));
const now = () => Number(process.hrtime.bigint());

function cpuTime(pid) {
  const fields = readFileSync(`/proc/${pid}/stat`, 'utf8').split(') ')[1].split(' ');
  return (Number(fields[11]) + Number(fields[12])) * TICK_NANOSECONDS;
}

/** Waits until `isDone`, or until the process has stopped using the CPU. */
async function whileBusy(pid, isDone = () => false) {
  for (let idle = 0, used; idle < IDLE_MILLISECONDS && !isDone(); idle += 50) {
    const before = used;
    used = cpuTime(pid);
    if (used !== before) idle = 0;
    await setTimeout(50);
  }
}

/** Starts a contender, and notes when each of its lines arrives. */
async function start({ command, says }) {
  const child = spawn(command[0], command.slice(1), { stdio: ['ignore', 'pipe', 'inherit'] });
  const lines = createInterface({ input: child.stdout });
  // findmnt does not say when it is ready.
  const [ready] = says ? await once(lines, 'line') : [await whileBusy(child.pid)];
  if (says && ready !== `ready ${says}`) {
    child.kill();
    throw new Error(`Expected ${says}, but the contender said "${ready}"`);
  }
  const heard = [];
  lines.on('line', (line) => heard.push([line.replace(/^umount/, 'unmount'), now()]));
  return { child, heard };
}

async function measure(contender, round) {
  const directory = `${stage}/round-${round}`;
  mount('--mkdir', '-t', 'tmpfs', 'round', directory);
  execFileSync(program('mounts.c'), [directory, 0, PAIRS]);
  const changer = program('watch.c');
  const { child, heard } = await start(contender);

  const [startTime, startCpu] = [now(), cpuTime(child.pid)];
  const { stdout } = await promisify(execFile)(changer, ['change', directory, PAIRS]);
  const share = (cpuTime(child.pid) - startCpu) / (now() - startTime);
  const changes = [...stdout.matchAll(/^(.*) (\d+)$/gm)];
  // findmnt takes seconds to compare two tables of this size, and gets all the time that it needs.
  await whileBusy(child.pid, () => heard.length >= changes.length);
  child.kill();
  await once(child, 'exit');
  execFileSync('umount', ['--no-mtab', '--lazy', directory]);

  const heardAt = new Map(heard);
  const delays = (kind) =>
    changes
      .filter(([, event]) => event.startsWith(kind))
      .map(([, event, time]) => (heardAt.get(event) ?? Infinity) - Number(time));
  const right = delays('').filter(Number.isFinite).length;
  if (contender.says && (right !== changes.length || heard.length !== right)) {
    throw new Error(`${contender.name}: ${right} of ${heard.length} events were right`);
  }
  const events = `${right} of ${changes.length}`;
  return { share, events, arrival: median(delays('mount')), remount: delays('remount')[0] };
}

function timeOneParse() {
  const times = Array.from({ length: 21 }, () => {
    const before = now();
    splitParser();
    return now() - before;
  });
  return median(times);
}

const script = [process.execPath, fileURLToPath(new URL('watch-contender.js', import.meta.url))];
const ours = (mechanism, ...launcher) => ({
  name: `**watchMounts**, ${mechanism}`,
  says: mechanism,
  command: [...launcher, ...script, 'fsinfo'],
});
const { fanotify, statmountSource } = kernelSupport();
const seccomp = program('../../test/support/seccomp.c');
const contenders = [
  { name: 'Parsing again on each wake-up', says: 'reparse', command: [...script, 'reparse'] },
  statmountSource && fanotify && ours('fanotify'),
  statmountSource && ours('listmount', seccomp, 'EPERM', 'fanotify_init', '--'),
  ours('mountinfo', 'env', 'FSINFO_BACKEND=mountinfo'),
  { name: 'findmnt --poll', command: ['findmnt', '--poll', '-nro', 'ACTION,TARGET'] },
].filter(Boolean);

growTo(stage, MOUNTS - PAIRS);
const results = [];
for (const [round, contender] of contenders.entries())
  results.push(await measure(contender, round));
growTo(stage, MOUNTS);
const parse = timeOneParse();

const delay = (nanoseconds) => (Number.isFinite(nanoseconds) ? duration(nanoseconds) : 'not seen');
printTable(
  `Watching ${mountsTitle(MOUNTS)} through 100 changes a second (one parse: ${duration(parse)})`,
  ['', 'Share of a CPU', 'Median delay of a mount', 'Delay of a last remount', 'Events seen'],
  results.map(({ share, arrival, remount, events }, index) => [
    contenders[index].name,
    `${figure(100 * share)}% (${figure(results[0].share / share)}× less)`,
    delay(arrival) + (Number.isFinite(arrival) ? ` (${figure(arrival / parse)} parses)` : ''),
    delay(remount),
    events,
  ]),
);
