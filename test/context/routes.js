// The ways in which a call can reach the kernel. Each has the promise forms of fsinfo/context.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import * as fs from 'node:fs';
import * as context from 'fsinfo/context';
import { afterAll } from 'vitest';
import { PACKAGE_ROOT } from '../support/child.js';
import { compile } from '../support/compile.js';

const NAMES = ['bind', 'mount', 'moveMount', 'setMountOptions', 'unmount'];

/** Stands for a descriptor of a path, which is opened in the process that makes the call. */
export const descriptor = (path) => ({ descriptorOf: path });

async function withDescriptors({ openSync, closeSync }, call, args) {
  const O_PATH = 0o10000000;
  const fds = args.map((arg) => arg?.descriptorOf && openSync(arg.descriptorOf, O_PATH));
  try {
    return await call(...args.map((arg, index) => fds[index] ?? arg));
  } finally {
    for (const fd of fds) if (fd) closeSync(fd);
  }
}

const serverOf = (module) => `
  const functions = ${module};
  process.on('message', ([name, args]) => (${withDescriptors})(require('node:fs'), functions[name], args).then(
    (value) => process.send({ value }),
    (error) => process.send({ error: { ...error, message: error.message } })));`;

const functions = (call, names = NAMES) =>
  Object.fromEntries(names.map((name) => [name, async (...args) => call(name, args)]));

/** Calls the functions of what the code `module` gives, in a process behind the words of `launcher`. */
export function serving(launcher, names, module) {
  let child;
  const route = functions(async (name, args) => {
    const [program, ...words] = [...launcher(), process.execPath, '-e', serverOf(module)];
    child ??= spawn(program, words, { cwd: PACKAGE_ROOT, stdio: ['ignore', 1, 2, 'ipc'] });
    child.send([name, args]);
    const [{ value, error }] = await once(child, 'message');
    if (error) throw Object.assign(new Error(error.message), error);
    return value;
  }, names);
  return { ...route, pid: () => child.pid, stop: () => child?.kill('SIGKILL') };
}

export const behind = (launcher) => serving(launcher, NAMES, "require('fsinfo/context')");

const refusing = (...calls) => [
  compile(new URL('../support/seccomp.c', import.meta.url)),
  ...calls,
  '--',
];

const MOUNT_API = ['open_tree', 'move_mount', 'fsopen', 'fsconfig', 'fsmount', 'fspick'];

/** What to put before a program, so that it finds as much as on Linux 5.10, or only mount(2). */
export const LAUNCHERS = {
  'with the mount API': () => [],
  'without mount_setattr': () => refusing('ENOSYS', 'mount_setattr', 'statmount', 'listmount'),
  'with only mount(2)': () => refusing('EPERM', 'mount_setattr', ...MOUNT_API),
};

/** The least that any kernel offers: no mount API, no statmount, no statx and no openat2. */
export const barest = () =>
  refusing('ENOSYS', 'mount_setattr', 'statmount', 'listmount', 'statx', 'openat2', ...MOUNT_API);

/** For `describe.for`, at the top of a file. */
export function routes() {
  const [, [older, asOlder], [oldest, asOldest]] = Object.entries(LAUNCHERS);
  const children = [behind(asOlder), behind(asOldest)];
  afterAll(() => children.forEach((child) => child.stop()));
  const all = { setsAttributes: true, detaches: true };
  const here = (suffix) =>
    functions((name, args) => withDescriptors(fs, context[name + suffix], args));
  return [
    ['promise', { ...all, ...here('') }],
    ['Sync', { ...all, ...here('Sync') }],
    [older, { detaches: true, ...children[0] }],
    [oldest, children[1]],
  ];
}

/** The same and one more, for what also depends on how a path is resolved and a mount identified. */
export function allRoutes() {
  const child = behind(barest);
  afterAll(child.stop);
  return [...routes(), ['with only mount(2) and /proc', child]];
}
