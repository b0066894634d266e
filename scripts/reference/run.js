// Usage: run.js [--check]. Writes docs/reference*.md from the doc comments, and fails if an export
// or an option has none. With --check it writes nothing, and fails too if a page is stale.
import { readFileSync, writeFileSync } from 'node:fs';
import { Application, Converter, ReflectionKind, TypeScript } from 'typedoc';
import { ENTRIES } from './contents.js';
import { layOut } from './layout.js';

const typedoc = await Application.bootstrap({
  entryPoints: ENTRIES.map(({ source }) => source),
  excludeExternals: true,
  excludeInternal: true,
  skipErrorChecking: true, // That is `npm run typecheck`.
  disableGit: true,
  sourceLinkTemplate: '{path}',
  readme: 'none',
  sort: ['source-order'],
  sortEntryPoints: false,
  // Links in comments are relative to docs/, and test/manual follows them.
  validation: { invalidPath: false },
});
// TypeDoc takes a class that is exported only as a type for an interface.
typedoc.converter.on(Converter.EVENT_CREATE_DECLARATION, (context, item) => {
  const symbol = context.getSymbolFromReflection(item);
  if (symbol?.flags & TypeScript.SymbolFlags.Class) item.kind = ReflectionKind.Class;
});
const project = await typedoc.convert();
if (!project || typedoc.logger.hasWarnings()) throw new Error('TypeDoc could not read the source');

const { pages, problems } = layOut(project);
for (const { page, text } of pages) {
  const path = `docs/${page}`;
  if (!process.argv.includes('--check')) writeFileSync(path, text);
  else if (readFileSync(path, 'utf8') !== text)
    problems.add(`${path} is stale: run \`npm run api\`.`);
}
for (const problem of problems) console.error(problem);
if (problems.size > 0) process.exitCode = 1;
