// What Node loads is the installed files as they are, and all of them at the import.
import { execFileSync } from 'node:child_process';
import { cpSync, readFileSync, writeFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { PACKAGE_ROOT } from '../support/child.js';
import { scratch } from '../support/mounts.js';
import { mounting, needs } from '../support/needs.js';

/** What a script prints beside a copy of the package, whose dist/ `patch` may change first. */
function runBesideCopy(script, patch) {
  const cwd = scratch();
  for (const name of ['package.json', 'dist', 'build/Release/fsinfo.node']) {
    cpSync(`${PACKAGE_ROOT}/${name}`, `${cwd}/node_modules/fsinfo/${name}`, { recursive: true });
  }
  patch?.(`${cwd}/node_modules/fsinfo/dist`);
  return execFileSync(process.execPath, ['-e', script], { cwd, encoding: 'utf8' });
}

test('a program that loses sight of the package, as by a chroot, can still call all of it', (context) => {
  needs(context, mounting);
  const script = `
    const library = require('fsinfo');
    const { unmountSync } = require('fsinfo/context');
    require('fsinfo/syscalls').statfsSync('/'); // Loads the addon.
    fs.rmSync('node_modules', { recursive: true });
    const codeOf = (call) => {
      try { call(); } catch (error) { return error instanceof library.FsinfoError && error.code; }
    };
    library.watchMounts().close();
    console.log(
      library.parseFstab('a /b c').entries[0].mountPoint,
      library.verifyFstab('').problems.length,
      library.fsinfoSync('/proc', 'MOUNT_INFO').fsType,
      codeOf(() => library.diskUsageSync('/missing')),
      codeOf(() => library.blockDeviceSync('/dev/null')),
      codeOf(() => library.whyBusySync('/missing')),
      codeOf(() => unmountSync('/missing')),
    );`;
  expect(runBesideCopy(script)).toBe('/b 0 proc ENOENT ENOTBLK ENOENT ENOENT\n');
});

test('it stays one library when the cache of modules is emptied', (context) => {
  needs(context, mounting);
  const script = `
    const { diskUsage, FsinfoError, listMounts } = require('fsinfo');
    const { FsContext, unmount } = require('fsinfo/context');
    (async () => {
      for (const call of [diskUsage, unmount, FsContext.pick, () => listMounts({ pid: 2 ** 30 })]) {
        for (const file in require.cache) delete require.cache[file];
        console.log(await call('/missing').catch((error) => error instanceof FsinfoError));
      }
    })();`;
  expect(runBesideCopy(script)).toBe('true\n'.repeat(4));
});

test('a patch to an installed file takes effect, for require, import and the command', (context) => {
  needs(context, mounting);
  const script = `
    const messageOf = ({ diskUsage }) => diskUsage('/missing').catch(({ message }) => message);
    Promise.all([messageOf(require('fsinfo')), import('fsinfo').then(messageOf)]).then((messages) => {
      const command = ['node_modules/fsinfo/dist/cli.cjs', 'df', '/missing'];
      console.log([...messages, child_process.spawnSync(process.execPath, command).stderr].join('\\n'));
    });`;
  const output = runBesideCopy(script, (dist) => {
    const file = `${dist}/commonjs/core.cjs`;
    const text = readFileSync(file, 'utf8');
    writeFileSync(file, text.replace('${reason ?? description}', 'patched'));
  });
  expect(output.trim().split('\n')).toEqual(Array(3).fill(expect.stringContaining('patched')));
});

test('a stack trace names each function, and the line of its file that made the call', (context) => {
  needs(context, mounting);
  const script = `
    try { require('fsinfo').parseOptions(1); } catch ({ stack }) {
      for (const [, name, file, line] of stack.matchAll(/at (\\S+).* \\((.*node_modules.*):(\\d+):/g)) {
        const text = fs.readFileSync(file, 'utf8').split('\\n')[line - 1];
        console.log(name.split('.').at(-1), path.basename(file), text);
      }
    }`;
  const frames = runBesideCopy(script);
  expect(frames).toMatch(/^checkString core\.cjs .*throw invalidType\(/m);
  expect(frames).toMatch(/^parseOptions options\.cjs .*checkString\(/m);
});

test.for(['index', 'context', 'syscalls'])('the functions of %s keep their names', async (name) => {
  const entry = await import(`../../dist/${name}.js`);
  const functions = Object.keys(entry).filter((key) => typeof entry[key] === 'function');
  expect(functions).not.toEqual([]);
  expect(functions.map((key) => entry[key].name)).toEqual(functions);
});
