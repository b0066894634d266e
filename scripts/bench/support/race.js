// Times contenders turn about, so that whatever disturbs one disturbs all.
import { createInterface } from 'node:readline';

const ROUNDS = 15;
const TURN_NANOSECONDS = 30e6;

export const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1];

/**
 * A contender is `{ name, turn(iterations), finish?() }`, whose turn gives `{ wall, cpu, answer }` in
 * nanoseconds for each iteration. This makes one of a function; `answerOf` is not timed.
 */
export function contender(name, work, answerOf = (result) => result) {
  async function turn(iterations) {
    let result;
    const cpuBefore = process.cpuUsage();
    const start = process.hrtime.bigint();
    for (let i = 0; i < iterations; i++) {
      result = work();
      if (result instanceof Promise) result = await result;
    }
    const wall = Number(process.hrtime.bigint() - start) / iterations;
    const { user, system } = process.cpuUsage(cpuBefore);
    return { wall, cpu: ((user + system) * 1000) / iterations, answer: answerOf(result) };
  }
  return { name, turn };
}

/**
 * A contender for work that cannot be repeated without steps `before` or `after` it, which are not
 * timed. Its answer is whether `check` held each time.
 */
export function oneByOne(name, work, { before, check, after }) {
  const { turn: once } = contender(name, work);
  async function turn(iterations) {
    const sum = { wall: 0, cpu: 0, answer: true };
    // The other steps may take far longer than the work, and would make a turn last for seconds.
    const count = Math.min(iterations, 50);
    for (let i = 0; i < count; i++) {
      before?.();
      const { wall, cpu } = await once(1);
      sum.wall += wall / count;
      sum.cpu += cpu / count;
      sum.answer &&= check();
      after?.();
    }
    return sum;
  }
  return { name, turn };
}

/** Makes this process a contender of another's race. It talks as rivals.c does. */
export async function serve({ turn }) {
  for await (const line of createInterface({ input: process.stdin })) {
    const { wall, cpu, answer } = await turn(Number(line));
    console.log(`${wall} ${cpu} ${answer}`);
  }
}

async function warmUp({ turn }, turnTime) {
  await turn(1); // The first call loads code.
  for (let iterations = 1; ; iterations *= 4) {
    const { wall } = await turn(iterations);
    if (wall * iterations > turnTime) return Math.max(2, Math.ceil(turnTime / wall));
  }
}

/**
 * Gives each contender's median times, its ratios to the first contender (the medians of the rounds'
 * ratios), and its answer if that was ever not `expected`. The first two must answer rightly.
 */
export async function race(contenders, expected, rounds = ROUNDS, turnTime = TURN_NANOSECONDS) {
  const entries = [];
  for (const each of contenders)
    entries.push({ ...each, iterations: await warmUp(each, turnTime), turns: [] });
  for (let round = 0; round < rounds; round++) {
    for (const entry of entries) entry.turns.push(await entry.turn(entry.iterations));
  }
  for (const { finish } of entries) finish?.();
  return entries.map(({ name, turns }, index) => {
    const wrong = turns.find(({ answer }) => String(answer) !== String(expected));
    if (wrong && index < 2) throw new Error(`${name} answered ${wrong.answer}, not ${expected}`);
    const ratioOf = (key) =>
      median(turns.map((turn, round) => turn[key] / entries[0].turns[round][key]));
    return {
      name,
      wall: median(turns.map(({ wall }) => wall)),
      cpu: median(turns.map(({ cpu }) => cpu)),
      ratio: ratioOf('wall'),
      cpuRatio: ratioOf('cpu'),
      wrong: wrong && String(wrong.answer),
    };
  });
}
