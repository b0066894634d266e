// Each form is built in a project that is then deleted, and run from another folder.
import { cpSync, mkdtempSync, readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { describe, expect, inject, test } from 'vitest';
import { copyOf, execute, expectAnswers, outcomeOf, prebuild, RELEASE } from './consumer.js';
import { runtime, tools } from './runtimes.js';
import { trace, webpack } from './bundlers.js';

const work = inject('work');
const installed = inject('installed');
const node = process.execPath;
const esbuild = resolve('node_modules/.bin/esbuild');

/** `build(project, run)` fills the project's out/. Returns where that is now. */
function shipped(build) {
  const project = copyOf(installed);
  build(project, (program, ...args) =>
    execute(program, args, { cwd: project, env: { DO_NOT_TRACK: '1' } }),
  );
  const folder = `${mkdtempSync(`${work}/shipped-`)}/app`;
  renameSync(`${project}/out`, folder);
  rmSync(project, { recursive: true });
  return folder;
}

function addPrebuilds(folder) {
  cpSync(`${installed}/node_modules/fsinfo/prebuilds`, `${folder}/prebuilds`, { recursive: true });
  return `${folder}/prebuilds`;
}

/** The program says what it lacks, and works once it is given the folder or the file. */
function expectToNeedTheSetting(command, folder) {
  expect(outcomeOf(command)).toEqual({
    isOurs: true,
    message: expect.stringMatching(/bundled away.*FSINFO_ADDON/),
  });
  expectAnswers(command, { env: { FSINFO_ADDON: addPrebuilds(folder) } });
  expectAnswers(command, { cwd: folder, env: { FSINFO_ADDON: prebuild('x64') } });
}

/** The line of docs/install.md that comes after the comment `// title`. */
function documented(title) {
  return readFileSync('docs/install.md', 'utf8')
    .split(`// ${title}\n`)[1]
    .split(/\n\n|\n```/)[0];
}

function prepend(file, lines) {
  writeFileSync(file, `${lines}\n${readFileSync(file, 'utf8')}`);
}

describe.for(['app.cjs', 'app.mjs'])('%s', (app) => {
  test('@vercel/nft traces all that it needs', () => {
    expectAnswers([node, `${shipped((project) => trace(project, app))}/${app}`]);
  });

  test('webpack takes the addons along', () => {
    expectAnswers([node, `${shipped((project) => webpack(project, app))}/main.cjs`]);
  });

  test.for(['cjs', 'esm'])('esbuild to %s', (format) => {
    const file = format === 'cjs' ? 'app.cjs' : 'app.mjs';
    const flags = ['--bundle', '--platform=node', `--format=${format}`, `--outfile=out/${file}`];
    const folder = shipped((_, run) => run(esbuild, app, ...flags));
    expectToNeedTheSetting([node, `${folder}/${file}`], folder);
  });

  test('ncc', RELEASE, () => {
    const folder = shipped((_, run) => run(`${tools()}/.bin/ncc`, 'build', app, '-o', 'out', '-C'));
    expectToNeedTheSetting([node, `${folder}/${app.replace('app', 'index')}`], folder);
  });
});

test('the setting can be made in code, after the import', () => {
  const folder = shipped((project, run) => {
    prepend(`${project}/app.mjs`, documented('In an ES module'));
    run(esbuild, 'app.mjs', '--bundle', '--platform=node', '--format=esm', '--outfile=out/app.mjs');
  });
  addPrebuilds(folder);
  expectAnswers([node, `${folder}/app.mjs`]);
});

describe('bun build --compile', RELEASE, () => {
  const compiled = (lines) =>
    shipped((project, run) => {
      prepend(`${project}/app.mjs`, lines);
      run(runtime('bun'), 'build', '--compile', 'app.mjs', '--outfile', 'out/app');
    });

  test('with the addon beside it', () => {
    const folder = compiled('');
    expectToNeedTheSetting([`${folder}/app`], folder);
  });

  test('with the addon inside', () => {
    expectAnswers([`${compiled(documented('Inside a Bun executable'))}/app`]);
  });
});

test('a single executable of Node', RELEASE, () => {
  const folder = shipped((project, run) => {
    prepend(`${project}/app.cjs`, documented('Beside a single executable'));
    run(esbuild, 'app.cjs', '--bundle', '--platform=node', '--outfile=bundle.cjs');
    const config = { main: 'bundle.cjs', output: 'app.blob', disableExperimentalSEAWarning: true };
    writeFileSync(`${project}/sea.json`, JSON.stringify(config));
    run(process.execPath, '--experimental-sea-config', 'sea.json');
    cpSync(process.execPath, `${project}/out/app`);
    const fuse = ['--sentinel-fuse', 'NODE_SEA_FUSE_fce680ab2cc467b6e072b8b5df1996b2'];
    run(`${tools()}/.bin/postject`, 'out/app', 'NODE_SEA_BLOB', 'app.blob', ...fuse);
  });
  expect(outcomeOf([`${folder}/app`]).message).toMatch(/FSINFO_ADDON is .*there is no addon/);
  addPrebuilds(folder);
  expectAnswers([`${folder}/app`]);
});

test('a bundle loads no addon that merely lies where the package would have had one', () => {
  const folder = shipped((_, run) => {
    run(
      esbuild,
      'app.mjs',
      '--bundle',
      '--platform=node',
      '--format=esm',
      '--outfile=out/a/b/app.mjs',
    );
  });
  addPrebuilds(folder);
  expect(outcomeOf([node, `${folder}/a/b/app.mjs`]).message).toContain('bundled away');
});
