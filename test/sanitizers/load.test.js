import { diskUsage } from 'fsinfo';
import { expect, test } from 'vitest';
import { ENDINGS, prepareLoad } from '../soak/load.js';
import { FUSE_NEEDS } from '../support/fuse.js';
import { needs } from '../support/needs.js';

test("the soak's load, once for each way in which a worker ends", async (context) => {
  needs(context, ...FUSE_NEEDS);
  const { daemon, hung, runRound } = await prepareLoad();
  for (const round of ENDINGS.keys()) await runRound(round);

  // The stuck threads now come back, to workers that are gone.
  daemon.kill('SIGCONT');
  expect((await diskUsage(hung)).total).toBeGreaterThan(0);
});
