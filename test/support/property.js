import fc from 'fast-check';

fc.configureGlobal({ seed: Number(process.env.TEST_SEED ?? 20_200_803), numRuns: 300 });

/** fast-check, seeded so that a failure repeats. */
export { fc };
