// Bundles src/ into dist/. Node pays for each file that it loads, so the library is one chunk that
// the entries share (with it the error class and the addon), and the command is one file.
import { execFileSync } from 'node:child_process';
import { rmSync } from 'node:fs';
import { createRequire } from 'node:module';
import { build } from 'esbuild';

const require = createRequire(import.meta.url);

const ENTRIES = {
  index: './src/index.ts',
  syscalls: './src/syscalls/index.ts',
  context: './src/context/index.ts',
};

/** An esbuild plugin that replaces the matching imports with generated modules. */
function generated(name, filter, generate) {
  return {
    name,
    setup(bundler) {
      bundler.onResolve({ filter }, ({ path }) => ({ path, namespace: name }));
      bundler.onLoad({ filter, namespace: name }, ({ path }) => ({
        contents: generate(path),
        resolveDir: '.',
      }));
    },
  };
}

// esbuild makes a chunk for each set of entries that share code. If all of them reach the main
// entry, it stays in one piece.
const oneChunk = generated(
  'entry',
  /^entry:/,
  (path) => `import '${ENTRIES.index}'; export * from '${ENTRIES[path.slice('entry:'.length)]}';`,
);

// To import a builtin is to run all its lazy getters, which load streams and more.
const cheapBuiltins = generated('builtin', /^node:/, (id) => {
  const exports = Object.keys(require(id)).map(
    (name) => `export const ${name} = /* @__PURE__ */ (() => builtin.${name})();`,
  );
  return `const builtin = process.getBuiltinModule('${id}');\n${exports.join('\n')}`;
});

const common = {
  bundle: true,
  format: 'esm',
  platform: 'node',
  target: 'node20.19',
  packages: 'external',
  outdir: 'dist',
  // Less to parse at each start. Names stay and lines are short, so that stack traces still read.
  minifyWhitespace: true,
  lineLimit: 100,
};

rmSync('dist', { recursive: true, force: true });
await build({
  ...common,
  entryPoints: Object.fromEntries(Object.keys(ENTRIES).map((name) => [name, `entry:${name}`])),
  splitting: true,
  chunkNames: 'shared-[hash]',
  plugins: [oneChunk, cheapBuiltins],
});
await build({
  ...common,
  entryPoints: { cli: 'src/cli/main.ts' },
  // Starting Node's loader of ES modules takes longer than most commands do.
  format: 'cjs',
  outExtension: { '.js': '.cjs' },
  define: { 'import.meta.filename': '__filename' },
});

if (!process.argv.includes('--no-types')) {
  execFileSync(process.execPath, [require.resolve('typescript/bin/tsc')], { stdio: 'inherit' });
}
