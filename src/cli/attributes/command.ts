// `fsinfo [PATH]`
import { ATTRIBUTES } from '../../attributes/table.js';
import { type AttributeName, fsinfo, type QueryOptions, type Target } from '../../index.js';
import { type Command, UsageError } from '../command.js';
import { ID, PID, positive, ROOT, rootOf, targetOf, TIMEOUT } from '../options.js';
import { json } from '../output/escape.js';
import { compileFormat, FORMAT } from '../format.js';
import { print, warn } from '../output/streams.js';
import { availableValues } from './available.js';
import { report } from './report.js';
import { summary } from './summary.js';

const NAMES = Object.keys(ATTRIBUTES) as AttributeName[];

const options = {
  all: { short: 'A', help: 'every attribute, in place of the summary' },
  attributes: {
    short: 'a',
    value: 'LIST',
    choices: NAMES,
    again: 'adds',
    help: 'only these attributes, in full',
  },
  id: ID,
  pid: PID,
  root: ROOT,
  timeout: TIMEOUT,
  json: { short: 'J', help: 'every attribute, or those of -a, as JSON' },
  format: FORMAT,
} as const;

type Values = Partial<Record<AttributeName, unknown>>;

interface Outcome {
  values: Values;
  failure?: Error;
}

async function namedValues(target: Target, list: string, query: QueryOptions): Promise<Outcome> {
  const names = list.split(',').map((word) => {
    const name = NAMES.find((name) => name === word.toUpperCase().replaceAll('-', '_'));
    if (name) return name;
    throw new UsageError(`unknown attribute '${word}': there are ${NAMES.join(', ')}`);
  });
  return { values: await fsinfo(target, names, query) };
}

/** Null for what the target lacks. MOUNT_IDMAP is left out: it is fetched only when named. */
async function allValues(target: Target, query: QueryOptions): Promise<Outcome> {
  const names = NAMES.filter((name) => name !== 'MOUNT_IDMAP');
  const { values, ...rest } = await availableValues(target, names, query);
  return { values: Object.fromEntries(names.map((name) => [name, values[name] ?? null])), ...rest };
}

/** What the table knows of a broken filesystem is printed, but the command has still failed. */
function statusAfter(failure: Error | undefined): number {
  if (failure) warn(failure.message);
  return failure ? 1 : 0;
}

export const command: Command<typeof options> = {
  name: 'fsinfo',
  operands: ['[PATH]'],
  summary: 'Describe the filesystem and the mount that hold PATH, or the current directory.',
  options,
  exclusive: [
    ['format', 'json'],
    ['format', 'attributes', 'all'],
  ],
  more: `
Examples:
  fsinfo /var/lib
  fsinfo --all /var/lib           # limits, features, times and the rest
  fsinfo ./mounts                 # a path that is named like a command
  fsinfo -a limits,features --json /data
  fsinfo --pid 4242 --timeout 500 /mnt/nfs
  eval "set -- $(fsinfo --format '%d %m %f %F' /data)"`,

  async run(given, [path]) {
    const target = targetOf(path, given.id);
    const query = {
      pid: positive('--pid', given.pid),
      root: rootOf(given.root, given.id === undefined),
      timeout: positive('--timeout', given.timeout),
    };
    if (given.format !== undefined) {
      const format = compileFormat(given.format);
      print([format(await fsinfo(target, 'MOUNT_INFO', query))]);
      return 0;
    }
    const list = given.attributes;
    if ((list ?? given.all ?? given.json) === undefined) {
      const { lines, failure } = await summary(target, query);
      print(lines);
      return statusAfter(failure);
    }
    const { values, failure } = await (list === undefined
      ? allValues(target, query)
      : namedValues(target, list, query));
    print(
      given.json
        ? [json(values, 2)]
        : await report(values, list === undefined ? 'overview' : 'full'),
    );
    return statusAfter(failure);
  },
};
