// What people use today.
import { spawn } from 'node:child_process';
import { closeSync, openSync, readFileSync, readSync } from 'node:fs';
import { createInterface } from 'node:readline';
import { fileURLToPath } from 'node:url';
import { compile } from '../../../test/support/compile.js';
import { contender } from './race.js';

// It stays for the whole race. A fork for each turn would write-protect this process's heap, and
// the next contender would pay for the page faults.
export function inProcess(name, [program, ...args], env = {}) {
  const stdio = ['pipe', 'pipe', 'inherit'];
  const child = spawn(program, args, { stdio, env: { ...process.env, ...env } });
  const lines = createInterface({ input: child.stdout })[Symbol.asyncIterator]();
  async function turn(iterations) {
    child.stdin.write(`${iterations}\n`);
    const { value: line } = await lines.next();
    if (line === undefined) throw new Error(`${name} has ended`);
    const [wall, cpu, answer] = line.split(' ');
    return { wall: Number(wall), cpu: Number(cpu), answer };
  }
  return { name, turn, finish: () => child.stdin.end() };
}

export const inC = (name, work, path = '/') =>
  inProcess(name, [compile(new URL('../rivals.c', import.meta.url), '-lmount'), work, path]);

/** A script of the benchmarks' folder that calls `serve`. */
export function inNode(name, script, args, env) {
  const file = fileURLToPath(new URL(`../${script}`, import.meta.url));
  return inProcess(name, [process.execPath, file, ...args], env);
}

/** One of the packages that run `df`. */
export const dfWrapper = (name, path) => inNode(name, 'df-wrappers.js', [name, path]);

const space = Buffer.alloc(32 * 2 ** 20);

/** The floor for any parser: into a buffer that is already there, with no string made. */
function readUnparsed() {
  const fd = openSync('/proc/self/mountinfo');
  let size = 0;
  for (let added; (added = readSync(fd, space, size, space.length - size)) > 0;) size += added;
  closeSync(fd);
  return size;
}

// It makes no garbage, which the next contender would have to collect.
function countLines(bytes) {
  let lines = 0;
  for (let at = 0; (at = bytes.indexOf(10, at) + 1) > 0;) lines++;
  return lines;
}

/** Its answer is made from the number of lines. */
export const unparsedRead = (answerOf = (lines) => lines) =>
  contender('Reading mountinfo, unparsed', readUnparsed, (size) =>
    answerOf(countLines(space.subarray(0, size))),
  );

const unescape = (text) =>
  text.includes('\\')
    ? text.replace(/\\([0-7]{3})/g, (_, octal) => String.fromCharCode(parseInt(octal, 8)))
    : text;

/** The parser that programs write for themselves. */
export function splitParser() {
  const lines = readFileSync('/proc/self/mountinfo', 'utf8').split('\n').slice(0, -1);
  return lines.map((line) => {
    const fields = line.split(' ');
    const dash = fields.indexOf('-', 6);
    const [major, minor] = fields[2].split(':');
    return {
      id: Number(fields[0]),
      parentId: Number(fields[1]),
      major: Number(major),
      minor: Number(minor),
      root: unescape(fields[3]),
      mountPoint: unescape(fields[4]),
      options: fields[5],
      optionalFields: fields.slice(6, dash),
      fsType: fields[dash + 1],
      source: unescape(fields[dash + 2]),
      superOptions: fields[dash + 3],
    };
  });
}

export const findByPath = (mounts, path) =>
  mounts.findLast(({ mountPoint }) => mountPoint === path);
