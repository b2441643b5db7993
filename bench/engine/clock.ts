/** The milliseconds of a call: by the clock, or its processor time if other programs made it wait. */
export function timeOf(call: () => unknown): number {
  const [before, start] = [process.cpuUsage(), performance.now()];
  call();
  const [elapsed, { user, system }] = [performance.now() - start, process.cpuUsage(before)];
  return Math.min(elapsed, (user + system) / 1000);
}

/** The median over about a second of calls, of which the first quarter only warm up. */
export function medianTime(call: () => unknown): number {
  const times: number[] = [];
  const end = performance.now() + 1000;
  while (times.length < 4 || performance.now() < end) times.push(timeOf(call));
  const warm = times.slice(times.length >> 2).sort((a, b) => a - b);
  return warm[warm.length >> 1];
}
