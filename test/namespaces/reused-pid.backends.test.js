import { symlinkSync } from 'node:fs';
import { expect, test } from 'vitest';
import { inChild } from '../support/child.js';
import { FUSE_NEEDS } from '../support/fuse.js';
import { directory, scratch } from '../support/mounts.js';
import { needs } from '../support/needs.js';

const THREADS = new URL('../support/threads.js', import.meta.url).href;

// Runs as the first process of a PID namespace, where it can choose the next PID. A stopped FUSE
// daemon holds the query at a symlink, after which it has to go back to the process's root.
async function outliveProcess(
  { fsinfo, isMountPointSync },
  { countStuck, settled },
  source,
  target,
) {
  const { spawn } = process.getBuiltinModule('child_process');
  const { once } = process.getBuiltinModule('events');
  const { readdirSync, readFileSync, statfsSync, writeFileSync } = process.getBuiltinModule('fs');
  const { setTimeout: sleep } = process.getBuiltinModule('timers/promises');
  const startAs = (pid) => {
    writeFileSync('/proc/sys/kernel/ns_last_pid', String(pid - 1));
    return spawn('sleep', ['600'], { stdio: 'ignore' });
  };

  const daemon = spawn('bindfs', ['-f', source, target], { stdio: 'ignore' });
  while (!isMountPointSync(target)) await sleep(10);
  statfsSync(target); // The daemon has started to serve.
  daemon.kill('SIGSTOP');
  const tasks = `/proc/${daemon.pid}/task`;
  const isStopped = (task) => / T /.test(readFileSync(`${tasks}/${task}/stat`, 'utf8'));
  while (!readdirSync(tasks).every(isStopped)) await sleep(10);
  const first = startAs(5000);
  const ask = () => fsinfo(`${target}/link`, 'MOUNT_POINT_FULL', { pid: 5000 });
  const early = ask().catch((error) => error.code);
  while (countStuck() === 0) await sleep(10);
  await settled(); // A thread that started later could take the PID.
  first.kill('SIGKILL');
  await once(first, 'exit');
  const second = startAs(5000);
  const late = ask();
  daemon.kill('SIGCONT');

  const result = { pids: [first.pid, second.pid], early: await early, late: await late };
  for (const child of [second, daemon]) child.kill('SIGKILL');
  return result;
}

test('a query does not carry on with a process that has taken over the PID', (context) => {
  needs(context, ...FUSE_NEEDS);
  const home = scratch();
  symlinkSync(home, `${directory(`${home}/source`)}/link`);
  const args = [`${home}/source`, directory(`${home}/target`)];
  const launcher = ['unshare', '-pf', '--mount-proc', '--kill-child'];
  expect(inChild(outliveProcess, { args, launcher, tools: THREADS })).toEqual({
    pids: [5000, 5000],
    early: 'ESRCH',
    late: home,
  });
});
