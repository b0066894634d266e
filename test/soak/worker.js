// Takes up everything that must be given back, and then ends in the way that it is told to.
import { diskUsage, fsinfo, listMounts, listMountsSync, watchMounts } from 'fsinfo';
import { FsContext } from 'fsinfo/context';
import { once } from 'node:events';
import { parentPort, workerData } from 'node:worker_threads';

const { hung, ending } = workerData;

const watcher = watchMounts();
await FsContext.open('tmpfs');
await once(watcher, 'change');

const patience = ending === 'return' ? { timeout: 20 } : {};
for (let n = 0; n < 20; n++) {
  diskUsage(`${hung}/name-${n}`, patience).catch(() => {});
  fsinfo('/', 'MOUNT_ALL', { pid: process.pid });
  listMounts();
}
parentPort.postMessage('busy');

if (ending === 'return') watcher.unref();
if (ending === 'exit') process.exit(7);
if (ending === 'throw') throw new Error('as told');
while (ending === 'terminate in a call') listMountsSync();
