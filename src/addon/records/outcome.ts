// How a step of the mount API ended.
import type { ReplyReader } from '../reply.js';

/** A line of a context's log. */
export interface KernelMessage {
  severity: 'error' | 'warning' | 'info';
  message: string;
}

export interface Outcome {
  /** An errno, or 0. */
  code: number;
  syscall: string;
  /** The path that is at fault, if not the place: `source`. */
  argument: string;
  /** Or else this one, of a mount below the place; empty for none. */
  path: string;
  /** Of the parameter that the step set; empty if it set none. */
  key: string;
  messages: KernelMessage[];
}

/** The kernel begins each line with a letter and a space. */
function toMessage(line: string): KernelMessage {
  const severity = line.startsWith('e') ? 'error' : line.startsWith('w') ? 'warning' : 'info';
  return { severity, message: line.slice(2).trimEnd() };
}

export function decodeOutcome(reader: ReplyReader): Outcome {
  const [code, syscall, argument] = [reader.u32(), reader.latin1(), reader.latin1()];
  const [path, key] = [reader.name(), reader.name()];
  return {
    code,
    syscall,
    argument,
    path,
    key,
    messages: reader.list(() => toMessage(reader.name())),
  };
}

/** All that the kernel said, as one line; empty if it said nothing. */
export function kernelWords({ messages }: Outcome): string {
  return messages.map(({ message }) => message).join('; ');
}
