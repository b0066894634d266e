// Usage: watch-contender.js fsinfo|reparse. Prints "ready HOW", then a line for each event.
import { watchMounts } from 'fsinfo';
import { spawn } from 'node:child_process';
import { compile } from '../../test/support/compile.js';
import { splitParser } from './support/rivals.js';

const say = (...words) => process.stdout.write(`${words.join(' ')}\n`);

function fsinfo() {
  const watcher = watchMounts().on('change', ({ type, mount }) => say(type, mount.mountPoint));
  say('ready', watcher.mechanism);
}

// The helper that wakes it is a process of its own, whose time is not counted.
function reparse() {
  let known;
  spawn(compile(new URL('watch.c', import.meta.url)), ['signal']).stdout.on('data', () => {
    const before = known;
    known = new Map(splitParser().map((mount) => [mount.id, mount]));
    if (!before) return say('ready', 'reparse');
    for (const [id, { mountPoint }] of before) {
      if (known.get(id)?.mountPoint !== mountPoint) say('unmount', mountPoint);
    }
    for (const [id, { mountPoint, options }] of known) {
      const old = before.get(id);
      if (old?.mountPoint !== mountPoint) say('mount', mountPoint);
      else if (old.options !== options) say('remount', mountPoint);
    }
  });
}

({ fsinfo, reparse })[process.argv[2]]();
