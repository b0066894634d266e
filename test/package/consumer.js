// Projects that depend on fsinfo.
import { execFileSync } from 'node:child_process';
import { copyFileSync, mkdtempSync, writeFileSync } from 'node:fs';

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
  copyFileSync(new URL('tour.js', import.meta.url), `${project}/tour.js`);
  execute('npm', ['install', '--no-audit', '--prefer-offline', ...args], { cwd: project, env });
  return project;
}

/** Runs tour.js in a project, and returns the addon that it loaded, relative to the package. */
export function tour(project, [program, ...args] = [process.execPath], env) {
  return execute(program, [...args, 'tour.js'], { cwd: project, env }).trim();
}
