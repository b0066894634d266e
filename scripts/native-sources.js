// Prints the addon's sources: the one list behind binding.gyp and CMakeLists.txt.
import { readdirSync } from 'node:fs';

const files = readdirSync(new URL('../native', import.meta.url), { recursive: true });
for (const file of files.filter((name) => name.endsWith('.cc')).sort()) {
  console.log(`native/${file}`);
}
