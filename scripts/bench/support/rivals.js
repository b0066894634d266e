// What people use today.
import { execFileSync } from 'node:child_process';
import { closeSync, openSync, readFileSync, readSync } from 'node:fs';
import { compile } from '../../../test/support/compile.js';
import { contender } from './race.js';

export function inC(name, work, path = '/') {
  const program = compile(new URL('../rivals.c', import.meta.url), '-lmount');
  function turn(iterations) {
    const output = execFileSync(program, [work, path, iterations], { encoding: 'utf8' });
    const [wall, cpu, answer] = output.trim().split(' ');
    return { wall: Number(wall), cpu: Number(cpu), answer };
  }
  return { name, turn };
}

const space = Buffer.alloc(32 * 2 ** 20);

/** The floor for any parser: into a buffer that is already there, with no string made. */
function readUnparsed() {
  const fd = openSync('/proc/self/mountinfo');
  let size = 0;
  for (let added; (added = readSync(fd, space, size, space.length - size)) > 0;) size += added;
  closeSync(fd);
  return size;
}

export const unparsedRead = () =>
  contender(
    'Reading mountinfo, unparsed',
    readUnparsed,
    (size) => space.toString('latin1', 0, size).split('\n').length - 1,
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
