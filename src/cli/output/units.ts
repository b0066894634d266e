// Numbers for people.

/** In powers of 1024, to one decimal place, rounded as findmnt does. */
function scale(bytes: bigint): [number: string, prefix: string] {
  let power = 0n;
  while (power < 6n && bytes >> (10n * (power + 1n)) > 0n) power++;
  if (power === 0n) return [String(bytes), ''];
  const thousandths = (bytes * 1000n) >> (10n * power);
  return [String(Number((thousandths + 50n) / 100n) / 10), 'KMGTPE'.charAt(Number(power) - 1)];
}

/** For a column: `1.5G`. */
export function shortSize(bytes: bigint): string {
  const [number, prefix] = scale(bytes);
  return bytes === 0n ? '0' : number + (prefix || 'B');
}

/** For a line of text: `1.5 GiB`. */
export function longSize(bytes: bigint): string {
  const [number, prefix] = scale(bytes);
  return `${number} ${prefix ? `${prefix}iB` : bytes === 1n ? 'byte' : 'bytes'}`;
}

/** With commas between the thousands. */
export function grouped(count: bigint | number): string {
  return String(count).replace(/\B(?=(?:\d{3})+$)/g, ',');
}

/** The share in use as df gives it: rounded up, so that only an empty filesystem is at 0. */
export function percentUsed(used: bigint, available: bigint): number | null {
  const usable = used + available;
  return usable > 0n && used >= 0n ? Number((100n * used + usable - 1n) / usable) : null;
}
