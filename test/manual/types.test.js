// The examples of the manual compile as strict TypeScript, against the library's own types.
import { join } from 'node:path';
import typescript from 'typescript';
import { expect, test } from 'vitest';
import { PACKAGE_ROOT } from '../support/child.js';
import { blocksOf, PAGES } from '../support/examples.js';

/** What examples leave to their reader, and what Bun makes of an imported addon. */
const GIVEN = `
  declare const pid: number, rootfs: string, hostPath: string, staging: string;
  declare module '*.node' { const path: string; export default path; }`;

const { options } = typescript.convertCompilerOptionsFromJson(
  {
    strict: true,
    target: 'es2023',
    lib: ['es2024', 'esnext.disposable'],
    module: 'nodenext',
    types: ['node'],
    typeRoots: ['node_modules/@types'],
    // The usual build leaves the declarations out.
    paths: {
      fsinfo: [`${PACKAGE_ROOT}/src/index.ts`],
      'fsinfo/*': [`${PACKAGE_ROOT}/src/*/index.ts`],
    },
  },
  PACKAGE_ROOT,
);

/** The compiler's complaints about modules, each of which is `{ name, text }`. */
function complaintsAbout(modules) {
  const pathOf = (index) => join(PACKAGE_ROOT, `example-${index}.mts`);
  const files = new Map(modules.map(({ text }, index) => [pathOf(index), text]));
  files.set(join(PACKAGE_ROOT, 'given.d.ts'), GIVEN);
  const host = typescript.createCompilerHost(options);
  host.readFile = (path) => files.get(path) ?? typescript.sys.readFile(path);
  const program = typescript.createProgram([...files.keys()], options, host);
  return modules.flatMap(({ name }, index) => {
    const file = program.getSourceFile(pathOf(index));
    return [...program.getSyntacticDiagnostics(file), ...program.getSemanticDiagnostics(file)].map(
      ({ messageText }) => `${name}: ${typescript.flattenDiagnosticMessageText(messageText, ' ')}`,
    );
  });
}

test('every example compiles, where a careless one does not', () => {
  const examples = PAGES.flatMap((page) =>
    blocksOf(page).map(({ heading, text }) => ({ name: `${page}, "${heading}"`, text })),
  );
  const careless = {
    name: 'careless',
    text: "import { diskUsageSync } from 'fsinfo'; diskUsageSync('/').inodes.free;",
  };
  expect(examples.length).toBeGreaterThan(PAGES.length);
  expect(complaintsAbout([...examples, careless])).toEqual([
    expect.stringMatching(/^careless: .* possibly 'null'/),
  ]);
});
