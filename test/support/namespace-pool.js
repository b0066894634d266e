// A vitest pool whose workers start in a private mount namespace, under a back end's conditions.
import { ForksPoolWorker } from 'vitest/node';
import { compile } from './compile.js';
import { currentNamespace, unshareCommand } from './namespace.js';

const unshare = unshareCommand();

function launcher({ refuse }) {
  const seccomp = refuse ? [compile(new URL('seccomp.c', import.meta.url)), ...refuse, '--'] : [];
  return [...unshare, ...seccomp, process.execPath];
}

function environment({ env, statmountFields }, inherited) {
  const variables = { ...inherited, ...env, TEST_HOST_NAMESPACE: currentNamespace() };
  // Each Node that a test starts would read them, which takes longer than all the rest of its start.
  delete variables.NODE_EXTRA_CA_CERTS;
  if (statmountFields) {
    const shim = compile(new URL('older-statmount.c', import.meta.url), '-shared', '-fPIC', '-ldl');
    variables.LD_PRELOAD = `${inherited.LD_PRELOAD ?? ''} ${shim}`;
    variables.TEST_STATMOUNT_FIELDS = String(statmountFields);
  }
  return variables;
}

class LaunchedWorker extends ForksPoolWorker {
  constructor(options, name, backend) {
    const [program, ...args] = launcher(backend);
    const env = environment(backend, options.env);
    super({ ...options, env, execArgv: [...args, ...options.execArgv] });
    this.name = name;
    this.program = program;
  }

  // vitest has no option for the program to fork, and fork() defaults to process.execPath.
  start() {
    const node = process.execPath;
    process.execPath = this.program;
    try {
      return super.start();
    } finally {
      process.execPath = node;
    }
  }
}

export function namespacePool(name, backend) {
  return { name, createPoolWorker: (options) => new LaunchedWorker(options, name, backend) };
}
