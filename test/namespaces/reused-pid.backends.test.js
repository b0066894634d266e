import { symlinkSync } from 'node:fs';
import { expect, test } from 'vitest';
import { inChild } from '../support/child.js';
import { FUSE_NEEDS } from '../support/fuse.js';
import { directory, scratch } from '../support/mounts.js';
import { needs } from '../support/needs.js';

// Runs as the first process of a PID namespace, where it can choose the next PID. A stopped FUSE
// daemon holds the query at a symlink, after which it has to go back to the process's root.
async function outliveProcess({ fsinfo, isMountPointSync }, source, target) {
  const { spawn } = process.getBuiltinModule('child_process');
  const { once } = process.getBuiltinModule('events');
  const { writeFileSync } = process.getBuiltinModule('fs');
  const { setTimeout: sleep } = process.getBuiltinModule('timers/promises');
  const startAs = (pid) => {
    writeFileSync('/proc/sys/kernel/ns_last_pid', String(pid - 1));
    return spawn('sleep', ['600'], { stdio: 'ignore' });
  };

  const daemon = spawn('bindfs', ['-f', source, target], { stdio: 'ignore' });
  while (!isMountPointSync(target)) await sleep(10);
  const first = startAs(5000);
  daemon.kill('SIGSTOP');
  const ask = () => fsinfo(`${target}/link`, 'MOUNT_POINT_FULL', { pid: 5000 });
  const early = ask().catch((error) => error.code);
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
  expect(inChild(outliveProcess, { args, launcher })).toEqual({
    pids: [5000, 5000],
    early: 'ESRCH',
    late: home,
  });
});
