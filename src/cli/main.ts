#!/usr/bin/env node
// The `fsinfo` command. Each subcommand is loaded only when it runs, since scripts call it in loops.
import { type Command, commandLine, runCommand, UsageError } from './command.js';
import { ClosedPipe, warn } from './output/streams.js';

function load(name: string | undefined): Promise<{ command: Command }> | undefined {
  switch (name) {
    case 'mounts':
      return import('./mounts/command.js');
    case 'df':
      return import('./df/command.js');
    case 'check':
      return import('./check.js');
    case 'watch':
      return import('./watch.js');
    case 'get':
      return import('./get.js');
    default:
      return undefined;
  }
}

async function main(): Promise<number> {
  const words = commandLine();
  const subcommand = load(words[0]);
  const { command } = await (subcommand ?? import('./attributes/command.js'));
  try {
    return await runCommand(command, subcommand ? words.slice(1) : words);
  } catch (error) {
    if (error instanceof ClosedPipe) return 0;
    const message = error instanceof Error ? error.message : String(error);
    warn(error instanceof UsageError ? `${message} (see '${command.name} --help')` : message);
    return error instanceof UsageError ? 2 : 1;
  }
}

void main().then((status) => (process.exitCode = status));
