// `fsinfo get KEY [PATH]`
import { getValue } from '../index.js';
import { type Command, UsageError } from './command.js';
import { ID, PID, positive, ROOT, rootOf, targetOf, TIMEOUT } from './options.js';
import { printable } from './output/escape.js';
import { isTerminal, print } from './output/streams.js';

const options = {
  null: { short: '0', help: 'end each name or value with NUL, not a newline' },
  id: ID,
  pid: PID,
  root: ROOT,
  timeout: TIMEOUT,
} as const;

export const command: Command<typeof options> = {
  name: 'fsinfo get',
  operands: ['KEY', '[PATH]'],
  summary: 'Print one value. A key that ends in a colon is a folder, and prints its names.',
  options,
  more: `
Examples:
  fsinfo get :mnt:                       # the keys of a mount
  fsinfo get :mnt:fsType /data
  fsinfo get :mntns:21:info              # the mountinfo line of mount 21
  fsinfo get -0 :mnt:mountPoint /data | xargs -0 ls`,

  async run(given, [key, path]) {
    if (key === undefined) throw new UsageError('a key is needed, such as :mnt:info');
    const query = {
      pid: positive('--pid', given.pid),
      root: rootOf(given.root, given.id === undefined),
      timeout: positive('--timeout', given.timeout),
    };
    const value = await getValue(targetOf(path, given.id), key, query).catch((error: unknown) => {
      throw error instanceof TypeError ? new UsageError(error.message) : error;
    });
    const names = [value].flat();
    print(isTerminal ? names.map(printable) : names, given.null ? '\0' : '\n');
    return 0;
  },
};
