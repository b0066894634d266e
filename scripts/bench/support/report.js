// Markdown, as docs/benchmark.md has it.

export const figure = (value) =>
  value.toLocaleString('en', { minimumSignificantDigits: 3, maximumSignificantDigits: 3 });

export const duration = (nanoseconds) =>
  nanoseconds < 1e6 ? `${figure(nanoseconds / 1e3)} µs` : `${figure(nanoseconds / 1e6)} ms`;

export function printTable(title, header, rows) {
  const lines = [header, header.map(() => '---'), ...rows].map((row) => `| ${row.join(' | ')} |`);
  console.log(`### ${title}\n\n${lines.join('\n')}\n`);
}

/** Prints races of the same contenders side by side. `races` maps a column's title to its results. */
export function printRaces(title, races, { cpu = false } = {}) {
  const columns = Object.values(races);
  const cell = (result) =>
    `${duration(result.wall)} (${figure(result.ratio)}×)` +
    (cpu ? `, CPU ${duration(result.cpu)} (${figure(result.cpuRatio)}×)` : '') +
    (result.wrong === undefined ? '' : `, **wrong: ${result.wrong}**`);
  const rows = columns[0].map(({ name }, row) => [name, ...columns.map((race) => cell(race[row]))]);
  printTable(title, ['', ...Object.keys(races)], rows);
}

export const mountsTitle = (count) => `${count.toLocaleString('en')} mounts`;
