// `fsinfo check [FSTAB]`
import { fstabPath, verifyFstab } from '../index.js';
import type { Command } from './command.js';
import { readTableFile } from './files.js';
import { json, printable } from './output/escape.js';
import { print } from './output/streams.js';
import { styled } from './output/style.js';

const options = { json: { short: 'J', help: 'print JSON' } } as const;

const STYLES = { error: 'red', warning: 'yellow', unchecked: 'dim' } as const;

export const command: Command<typeof options> = {
  name: 'fsinfo check',
  operands: ['[FSTAB]'],
  summary: 'Check an fstab against this machine, mounting nothing. Exits with 1 on an error.',
  options,
  more: `
Examples:
  fsinfo check                    # /etc/fstab, or the file in LIBMOUNT_FSTAB
  fsinfo check fstab.new && sudo cp fstab.new /etc/fstab
  genfstab /mnt | fsinfo check -`,

  run(given, [file = fstabPath()]) {
    const { problems, unchecked } = verifyFstab(readTableFile(file));
    const lines = [
      ...problems,
      ...unchecked.map((item) => ({ ...item, severity: 'unchecked' as const })),
    ]
      .sort((a, b) => a.line - b.line)
      .map(
        ({ line, severity, message }) =>
          `${printable(file)}:${line}: ${styled(STYLES[severity], severity)}: ${printable(message)}`,
      );
    print(given.json ? [json({ file, problems, unchecked }, 2)] : lines);
    return problems.some(({ severity }) => severity === 'error') ? 1 : 0;
  },
};
