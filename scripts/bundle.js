// Turns src/ into JavaScript, with a file for each of its folders. Node pays for each file that it
// loads, so one for each source would more than double the time of an import.
import { readFileSync, writeFileSync } from 'node:fs';
import { relative, resolve } from 'node:path';
import { transform } from 'esbuild';
import { rollup } from 'rollup';
import { writeAddonUrls } from './addon-urls.js';

const { dependencies } = JSON.parse(readFileSync('package.json', 'utf8'));

const ENTRIES = {
  index: 'src/index.ts',
  context: 'src/context/index.ts',
  syscalls: 'src/syscalls/index.ts',
};

/** A comment that starts a line, unless it describes a type. */
const COMMENT = /^( *\/)(\/|\*(?=\*(?:(?!\*\/)[^])*\*\/\n(?!(?:export )?(?:interface|type) )))/gm;

/** esbuild keeps only the comments that start with `!`. */
async function withoutTypes(source, sourcefile) {
  const { code } = await transform(source.replace(COMMENT, '$1$2!'), {
    sourcefile,
    loader: 'ts',
    target: 'node20.0',
    charset: 'utf8',
    tsconfigRaw: { compilerOptions: { verbatimModuleSyntax: true } },
  });
  return code.replace(/^( *\/[/*])!/gm, '$1');
}

const typescript = {
  name: 'typescript',
  resolveId: (id, importer) => importer && resolve(importer, '..', id.replace(/\.js$/, '.ts')),
  async transform(source, id) {
    const file = relative('.', id);
    // Node has these symbols since 20.4, with the same descriptions.
    const code = (await withoutTypes(source, file)).replace(
      /\[Symbol\.(dispose|asyncDispose)\]\(/g,
      '[Symbol.$1 ?? Symbol.for("nodejs.$1")](',
    );
    return code.replace(/^(#!.*\n)?/, `$1// ${file}\n`);
  },
};

const addonsByUrl = {
  name: 'addons-by-url',
  resolveId(id) {
    if (id === './own-files.js') return resolve('src/addon/own-files.bundled.ts');
    return id === './addon-urls.js' ? { id: 'addon-urls', external: true } : null;
  },
};

const inputOptions = {
  external: [/^node:/, ...Object.keys(dependencies)],
  // Tree shaking also rewrites the code that it keeps.
  treeshake: false,
  cache: false,
  onwarn(warning) {
    if (warning.code !== 'UNUSED_EXTERNAL_IMPORT') throw new Error(warning.message);
  },
};

const folderOf = (chunk) => chunk.name.replace('src_', '');

const outputOptions = {
  // A chunk's name is also that of its variable, which must not displace a local such as `options`.
  manualChunks(id) {
    const folder = /^src\/(?!cli|context|syscalls)([\w-]+)\//.exec(relative('.', id))?.[1];
    return folder && `src_${folder}`;
  },
  generatedCode: { preset: 'es2015', symbols: false },
  minifyInternalExports: false,
  hoistTransitiveImports: false,
  // Plain properties and not getters, so that a test can spy on them.
  externalLiveBindings: false,
};

const TRACED_ADDONS = `
// Never run. Turbopack traces a file only from a call of node:path that it can read.
const addonsForTracers = () => [
  require('node:path').join(__dirname, '../../prebuilds'),
  require('node:path').join(__dirname, '../../build/Release/fsinfo.node'),
];`;

/** `import` gets the very objects that `require` does, and the very types. */
function writeImportable(name, exports) {
  const names = `export const {\n${exports.map((key) => `  ${key},\n`).join('')}}`;
  const file = `'./commonjs/${name}.cjs'`;
  // To import CommonJS is to start a lexer for it first.
  writeFileSync(
    `dist/${name}.js`,
    `import { createRequire } from 'node:module';\n\n` +
      `const require = createRequire(import.meta.url);\n${names} = require(${file});\n`,
  );
  // For the bundlers that know no `module` condition and do not follow createRequire.
  writeFileSync(`dist/${name}.static.js`, `import library from ${file};\n\n${names} = library;\n`);
  const types = ENTRIES[name].replace(/^src(.*)ts$/, './types$1js');
  writeFileSync(`dist/${name}.d.ts`, `export * from '${types}';\n`);
}

/** Writes dist/commonjs/, the ES modules that lead to it, and the command. */
export async function buildForNode() {
  const forNode = await rollup({
    ...inputOptions,
    input: { ...ENTRIES, cli: 'src/cli/main.ts' },
    plugins: [typescript],
  });
  const { output } = await forNode.write({
    ...outputOptions,
    format: 'cjs',
    dir: 'dist',
    entryFileNames: ({ name }) => (name === 'cli' ? 'cli.cjs' : 'commonjs/[name].cjs'),
    chunkFileNames: (chunk) => `commonjs/${folderOf(chunk)}.cjs`,
    footer: (chunk) => (folderOf(chunk) === 'addon' ? TRACED_ADDONS : ''),
  });
  for (const { name, exports } of output) if (name in ENTRIES) writeImportable(name, exports);
}

/** Writes dist/esm/. */
export async function buildForBundlers() {
  const forBundlers = await rollup({
    ...inputOptions,
    input: ENTRIES,
    plugins: [addonsByUrl, typescript],
  });
  await forBundlers.write({
    ...outputOptions,
    dir: 'dist/esm',
    chunkFileNames: (chunk) => `${folderOf(chunk)}.js`,
    paths: { 'addon-urls': './addon-urls.js' },
  });
  writeAddonUrls({ compiled: false });
}
