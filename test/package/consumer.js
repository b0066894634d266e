// Projects that depend on fsinfo.
import { execFileSync } from 'node:child_process';
import { copyFileSync, cpSync, mkdtempSync, readFileSync, writeFileSync } from 'node:fs';
import { deepStrictEqual } from 'node:assert';

/** The options of a test that only a release runs. */
export const RELEASE = { tags: ['release'] };

export const FROM_SOURCE = 'build/Release/fsinfo.node';
export const prebuild = (arch, libc = 'glibc') => `prebuilds/linux-${arch}/fsinfo.${libc}.node`;

/** Runs a program and returns its output. A failure throws, with all that it printed. */
export function execute(program, args, { cwd, env } = {}) {
  const options = { cwd, env: { ...process.env, ...env }, encoding: 'utf8', stdio: 'pipe' };
  try {
    return execFileSync(program, args, { ...options, maxBuffer: 2 ** 28 });
  } catch (error) {
    throw new Error(`${error.message}\n${error.stdout}`, { cause: error });
  }
}

/** Makes a project below `work`, runs `npm install` there, and returns its folder. */
export function install(work, args, env) {
  const project = mkdtempSync(`${work}/project-`);
  writeFileSync(`${project}/package.json`, '{ "private": true, "type": "module" }');
  for (const name of ['tour.js', 'wide-values.js', 'app.cjs']) {
    copyFileSync(new URL(name, import.meta.url), `${project}/${name}`);
  }
  const app = readFileSync(`${project}/app.cjs`, 'utf8');
  writeFileSync(
    `${project}/app.mjs`,
    app.replace(/const (.*) = require\((.*)\)/g, 'import $1 from $2'),
  );
  execute('npm', ['install', '--no-audit', '--prefer-offline', ...args], { cwd: project, env });
  return project;
}

/** A copy beside it, for a test to change. */
export function copyOf(project) {
  const copy = mkdtempSync(`${project}-copy-`);
  cpSync(project, copy, { recursive: true, verbatimSymlinks: true });
  return copy;
}

/** Runs tour.js in a project, and returns the addon that it loaded, relative to the package. */
export function tour(project, [program, ...args] = [process.execPath], env) {
  return execute(program, [...args, 'tour.js'], { cwd: project, env }).trim();
}

/** What app.cjs, or what was made of it, prints. */
export const outcomeOf = ([program, ...args], options) =>
  JSON.parse(execute(program, args, options));

export const ANSWERS = {
  target: '/b',
  fsType: 'proc',
  listed: true,
  magic: 0x9fa0,
  sharedClass: true,
  busy: 'ENOENT',
};

export function expectAnswers(command, options) {
  deepStrictEqual(outcomeOf(command, options), ANSWERS);
}
