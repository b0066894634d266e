import { spawnSync } from 'node:child_process';
import { closeSync, openSync, readFileSync, statfsSync, statSync, writeFileSync } from 'node:fs';
import { open } from 'node:fs/promises';
import { pathToFileURL } from 'node:url';
import { FsinfoError, pathToBuffer } from 'fsinfo';
import { checkOptions, checkOptionsSync, FsContext, unmount, unmountSync } from 'fsinfo/context';
import { beforeEach, describe, expect, onTestFinished, test } from 'vitest';
import { directory, loopMount, scratch, tmpfs, umount } from '../support/mounts.js';
import { filesystem, mounting, needs, root, that, tool } from '../support/needs.js';
import { failure, findmnt, openContexts, opened } from './support.js';

beforeEach((context) => needs(context, mounting, tool('findmnt')));

const target = () => directory(`${scratch()}/target`);

function created(options = '') {
  const context = opened('tmpfs');
  context.setOptionsSync(options);
  context.createSync();
  return context;
}

describe.for(['', 'Sync'])('each step%s', (form) => {
  test('opens, sets, creates, mounts, reconfigures and unmounts', async () => {
    const path = target();
    const context = await FsContext[`open${form}`]('tmpfs');
    expect(context.phase).toBe('configuring');
    await context[`set${form}`]('source', 'cache');
    await context[`set${form}`]('sync');
    await context[`setOptions${form}`]('size=1m,mode=750');
    await context[`create${form}`]();
    expect([context.phase, findmnt('SOURCE', path)]).toEqual(['created', null]);

    await context[`mount${form}`](path, { options: 'nosuid,noexec,noatime' });
    expect(context.phase).toBe('mounted');
    expect(findmnt('SOURCE,FSTYPE,VFS-OPTIONS', path)).toBe('cache tmpfs rw,nosuid,noexec,noatime');
    expect(findmnt('FS-OPTIONS', path)).toContain('rw,sync,size=1024k,mode=750');

    await context[`set${form}`]('size', '2m');
    await context[`reconfigure${form}`]();
    await context[`dispose${form}`]();
    expect([context.phase, openContexts()]).toEqual(['disposed', 0]);
    expect(findmnt('FS-OPTIONS', path)).toContain('size=2048k');

    await (form ? unmountSync : unmount)(path);
    expect(findmnt('SOURCE', path)).toBe(null);
  });

  test('picks a mount and reconfigures it, twice', async () => {
    const path = tmpfs(target(), { options: 'size=1m' });
    const context = await FsContext[`pick${form}`](path);
    onTestFinished(() => context.disposeSync());
    for (const option of ['ro', 'rw']) {
      await context[`set${form}`](option);
      await context[`reconfigure${form}`]();
      expect(findmnt('FS-OPTIONS', path)).toContain(`${option},size=1024k`);
    }
  });

  test('a reconfiguration keeps the flags that the context set before', async () => {
    const path = target();
    const context = created('rw,ro,sync,lazytime');
    context.mountSync(path);
    for (const [options, expected] of [
      ['size=1m', 'ro,sync,lazytime,size=1024k'],
      ['rw,async', 'rw,lazytime,size=1024k'],
      ['ro', 'ro,lazytime,size=1024k'],
      ['size=2m', 'ro,lazytime,size=2048k'],
    ]) {
      await context[`setOptions${form}`](options);
      await context[`reconfigure${form}`]();
      expect(findmnt('FS-OPTIONS', path)).toContain(expected);
    }
  });

  test('checks options and mounts nothing', async () => {
    const before = readFileSync('/proc/self/mountinfo', 'utf8');
    const options = `size=lots,mode=700,zap,nosuid,nofail,x-a=b,mpol=${'x'.repeat(256)}`;
    const verdicts = await (form ? checkOptionsSync : checkOptions)('tmpfs', options);
    expect(verdicts).toMatchObject([
      { key: 'size', value: 'lots', accepted: false, message: "tmpfs: Bad value for 'size'" },
      { key: 'mode', value: '700', accepted: true, message: null },
      { key: 'zap', value: null, accepted: false, message: "tmpfs: Unknown parameter 'zap'" },
      { key: 'nosuid', accepted: true, message: null },
      { key: 'nofail', accepted: null, message: expect.stringContaining('mount(8)') },
      { key: 'x-a', accepted: null },
      { key: 'mpol', accepted: null, message: expect.stringContaining('255 bytes') },
    ]);
    expect(readFileSync('/proc/self/mountinfo', 'utf8')).toBe(before);
    expect(openContexts()).toBe(0);
  });
});

test('a driver that takes anything vouches for nothing', () => {
  expect(checkOptionsSync('ramfs', 'zap')).toMatchObject([{ accepted: null }]);
});

describe('places', () => {
  test('may be descriptors, which are not kept open', async () => {
    const path = target();
    const context = created('size=1m');
    const handle = await open(path);
    await context.mount(handle);
    await handle.close();

    const fd = openSync(path);
    const picking = FsContext.pick(fd);
    closeSync(fd);
    const picked = await picking;
    await picked.set('size', '3m');
    await picked.reconfigure();
    await picked[Symbol.asyncDispose]();
    expect(statfsSync(path).blocks * statfsSync(path).bsize).toBe(3 << 20);
    unmountSync(path);
  });

  test('may be URLs, Buffers and names that are not UTF-8', () => {
    const home = scratch();
    const odd = `${home}/m\udcfcll`;
    directory(pathToBuffer(odd));
    created('mode=700').mountSync(odd);
    expect(statSync(pathToBuffer(odd)).mode & 0o7777).toBe(0o700);
    unmountSync(pathToBuffer(odd));
    expect(statSync(pathToBuffer(odd)).dev).toBe(statSync(home).dev);

    created('source=url').mountSync(pathToFileURL(directory(`${home}/url`)));
    expect(findmnt('SOURCE', `${home}/url`)).toBe('url');
  });
});

describe('values', () => {
  test('a layer of an overlay may be a descriptor', (testContext) => {
    needs(testContext, filesystem('overlay'));
    const home = scratch();
    writeFileSync(`${directory(`${home}/a`)}/file`, 'in a');
    const fd = openSync(`${home}/a`);
    onTestFinished(() => closeSync(fd));
    const context = opened('overlay');
    try {
      context.setSync('lowerdir+', { fd });
    } catch (error) {
      needs(testContext, that(!['EINVAL', 'EOPNOTSUPP'].includes(error.code), 'Linux 6.13'));
      throw error;
    }
    context.setSync('lowerdir+', directory(`${home}/b`));
    context.createSync();
    context.mountSync(directory(`${home}/merged`));
    expect(readFileSync(`${home}/merged/file`, 'utf8')).toBe('in a');
  });

  test('binary data and paths reach the driver as such', (testContext) => {
    expect(() => opened('tmpfs').setSync('mode', Buffer.from('700'))).toThrow(
      "Bad value for 'mode'",
    );
    needs(testContext, filesystem('ext4'));
    const setJournal = (path) => () => opened('ext4').setSync('journal_path', { path });
    expect(setJournal('/dev/null')).toThrow('Non-blockdev');
  });
});

describe("the kernel's words", () => {
  test('replace a bare EINVAL, and the context goes on', async () => {
    const context = opened('tmpfs');
    const error = await context.setOptions('mode=700,size=lots,mode=777').catch((thrown) => thrown);
    expect(error).toBeInstanceOf(FsinfoError);
    expect(error).toMatchObject({ code: 'EINVAL', errno: -22, syscall: 'fsconfig' });
    expect(error.message).toBe("EINVAL: tmpfs: Bad value for 'size', fsconfig");
    expect(context.messages).toEqual([
      { severity: 'error', message: "tmpfs: Bad value for 'size'" },
    ]);

    const path = target();
    context.createSync();
    context.mountSync(path);
    expect(statSync(path).mode & 0o777).toBe(0o700);
  });

  test('include warnings', (testContext) => {
    needs(testContext, filesystem('xfs'));
    const context = opened('xfs');
    const [verdict] = checkOptionsSync('xfs', 'ikeep');
    needs(testContext, that(verdict.message, 'a kernel that flags ikeep as deprecated'));
    context.setSync('ikeep');
    const message = "xfs: Deprecated parameter 'ikeep'";
    expect(context.messages).toEqual([{ severity: 'warning', message }]);
    expect(verdict).toMatchObject({ accepted: true, message });
  });

  test('explain a failed reconfiguration, which spoils the context', () => {
    const context = FsContext.pickSync(tmpfs(target(), { options: 'size=0' }));
    onTestFinished(() => context.disposeSync());
    context.setSync('size', '1m');
    expect(() => context.reconfigureSync()).toThrow('Cannot retroactively limit size');
    expect(() => context.setSync('ro')).toThrow(failure('ERR_INVALID_STATE', 'failed'));
  });
});

test('a block device is mounted, or refused if it must not be shared', (testContext) => {
  needs(testContext, root, filesystem('ext4'), tool('mkfs.ext4'));
  const { path } = loopMount('ext4', ['mkfs.ext4', '-q'], { megabytes: 8 });
  const device = findmnt('SOURCE', path);
  const [shared, exclusive] = [opened('ext4'), opened('ext4')];
  for (const context of [shared, exclusive]) context.setSync('source', device);
  expect(() => exclusive.createSync({ exclusive: true })).toThrow(/^(EBUSY|EOPNOTSUPP)/);
  shared.createSync();
  umount(path);
  shared.mountSync(path, { options: 'ro' });
  expect(findmnt('SOURCE,VFS-OPTIONS', path)).toBe(`${device} ro,relatime`);
});

describe('errors', () => {
  test('a step out of order says what the context is', async () => {
    const path = target();
    const refused = (step, words) => expect(step).toThrow(failure('ERR_INVALID_STATE', words));
    const context = opened('tmpfs');
    refused(() => context.mountSync(path), 'Cannot mount: the context has not been created');
    refused(() => context.reconfigureSync(), 'has not been created');
    const creating = context.create();
    refused(() => context.setSync('ro'), 'under way');
    await creating;
    refused(() => context.setSync('ro'), 'is created');
    refused(() => context.createSync(), 'is created');
    context.mountSync(path);
    refused(() => context.mountSync(path), 'is already mounted');
    context[Symbol.dispose]();
    await expect(context.set('ro')).rejects.toThrow(failure('ERR_INVALID_STATE', 'is disposed'));
  });

  test('a context that is disposed while its arguments are read fails cleanly', () => {
    const context = opened('tmpfs');
    const options = {
      signal: Object.defineProperty(new AbortController().signal, 'aborted', {
        get: () => Boolean(context.disposeSync()),
      }),
    };
    return expect(context.create(options)).rejects.toMatchObject({ code: 'EBADF' });
  });

  test('a flag of the mount is sent to the right step', () => {
    expect(() => opened('tmpfs').setOptionsSync('nosuid')).toThrow(failure('EINVAL', 'to mount()'));
  });

  test('a missing target can be corrected', () => {
    const path = target();
    const context = created('source=second');
    expect(() => context.mountSync(`${path}/none`)).toThrow(failure('ENOENT', `'${path}/none'`));
    context.mountSync(path);
    expect(findmnt('SOURCE', path)).toBe('second');
  });

  test('each names its cause, and leaves nothing open', async () => {
    const path = target();
    writeFileSync(`${path}/file`, '');
    const before = openContexts();
    await expect(FsContext.open('nofs')).rejects.toThrow(
      failure('ENODEV', "no filesystem type 'nofs'"),
    );
    await expect(checkOptions('nofs', '')).rejects.toThrow(failure('ENODEV', "'nofs'"));
    await expect(FsContext.pick(path)).rejects.toThrow(failure('EINVAL', 'not a mount point'));
    expect(() => FsContext.pickSync(`${path}/none`)).toThrow(failure('ENOENT'));
    expect(() => FsContext.pickSync(2 ** 30)).toThrow(failure('EBADF'));
    await expect(unmount(path)).rejects.toThrow(failure('EINVAL', 'not a mount point'));
    expect(openContexts()).toBe(before);
    expect(() => created().mountSync(`${path}/file`)).toThrow(failure('ENOTDIR'));
  });

  test('a lack of privilege is called that', (context) => {
    needs(context, that(spawnSync('unshare', ['-U', 'true']).status === 0, 'user namespaces'));
    const script = `
      const { FsContext, checkOptionsSync, unmountSync } = await import('fsinfo/context');
      const path = process.argv[1];
      const steps = [() => FsContext.openSync('tmpfs'), () => FsContext.pickSync(path),
        () => checkOptionsSync('tmpfs', ''), () => unmountSync(path)];
      for (const step of steps) try { step(); } catch (error) { console.log(error.message); }`;
    const command = ['-U', process.execPath, '--input-type=module', '-e', script, scratch()];
    const lines = String(spawnSync('unshare', command).stdout).trim().split('\n');
    expect(lines).toEqual(Array(4).fill(expect.stringMatching(/^EPERM: .*CAP_SYS_ADMIN/)));
  });

  test('misuse names the argument', async () => {
    const context = opened('tmpfs');
    for (const [misuse, name] of [
      [() => new FsContext(), 'FsContext.open'],
      [() => FsContext.openSync(1), '"fsType"'],
      [() => FsContext.openSync('tmp\0fs'), '"fsType"'],
      [() => FsContext.pickSync({}), '"place"'],
      [() => context.setSync(''), '"key"'],
      [() => context.setSync('mode', 0o644), '"value"'],
      [() => context.setSync('source', 'a\0b'), '"value"'],
      [() => context.setSync('source', 'é'.repeat(128)), '255 bytes'],
      [() => context.setSync('key', Buffer.alloc(0)), '"value"'],
      [() => context.setOptionsSync({ size: '1m' }), '"options"'],
      [() => context.createSync({ timeout: 1 }), "'timeout'"],
      [() => created().mountSync('/none', { options: 'size=1m' }), "'size=1m'"],
      [() => unmountSync('/none', { detach: true }), "'detach'"],
      [() => unmountSync('/none', { lazy: 1 }), '"options.lazy"'],
      [() => unmountSync({}), '"path"'],
    ]) {
      expect(misuse).toThrow(name);
    }
    await expect(context.create({ timeout: 'soon' })).rejects.toThrow('timeout');
    expect(context.phase).toBe('configuring');
  });
});

test('a context that is forgotten is closed when it is collected', () => {
  const script = `
    const { FsContext } = require('fsinfo/context');
    const count = () => require('node:fs').readdirSync('/proc/self/fd').length;
    FsContext.openSync('tmpfs').disposeSync();
    const before = count();
    for (let i = 0; i < 100; i++) FsContext.openSync('tmpfs').createSync();
    const timer = setInterval(() => (count() <= before ? clearInterval(timer) : gc()), 10);`;
  const { status } = spawnSync(process.execPath, ['--expose-gc', '-e', script], {
    timeout: 20_000,
  });
  expect(status).toBe(0);
});

test('dirsync, which keeps a context from reconfiguring, is named', () => {
  const context = created('dirsync');
  context.mountSync(target());
  expect(() => context.reconfigureSync()).toThrow(failure('ERR_INVALID_STATE', "'dirsync'"));
});
