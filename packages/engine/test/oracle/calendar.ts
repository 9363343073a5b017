// Windows from Intl and Date alone, in milliseconds. Shares no code with the engine.
const HOUR = 3_600_000;
const formats = new Map();
const wallTimes = new Map();

function wallTime(instant, timeZone) {
  const key = `${timeZone} ${instant}`;
  if (!wallTimes.has(key)) {
    if (!formats.has(timeZone)) {
      const options = { timeZone, dateStyle: 'short', timeStyle: 'medium' };
      formats.set(timeZone, new Intl.DateTimeFormat('sv-SE', options));
    }
    const wholeSeconds = Date.parse(`${formats.get(timeZone).format(instant).replace(' ', 'T')}Z`);
    wallTimes.set(key, wholeSeconds + (instant % 1000));
  }
  return wallTimes.get(key);
}

/** The earliest instant that shows this wall time, or in a gap, the one by the offset before it. */
export function instantOf(wall, timeZone) {
  const candidates = [wall - 24 * HOUR, wall + 24 * HOUR].map(
    (near) => wall - (wallTime(near, timeZone) - near),
  );
  const real = candidates.filter((instant) => wallTime(instant, timeZone) === wall);
  return real.length > 0 ? Math.min(...real) : candidates[0];
}

export function step(instant, duration, sign, timeZone) {
  const [, digits, unit] = /^(\d+)(\w+)$/.exec(duration);
  const amount = sign * digits;
  if (amount === 0) return instant;
  if (unit === 'h' || unit === 'min') return instant + amount * (unit === 'h' ? HOUR : 60_000);
  const date = new Date(wallTime(instant, timeZone));
  const day = date.getUTCDate();
  if (unit === 'd' || unit === 'w') date.setUTCDate(day + amount * (unit === 'w' ? 7 : 1));
  else {
    date.setUTCMonth(date.getUTCMonth() + amount * { m: 1, q: 3, y: 12 }[unit] + 1, 0);
    date.setUTCDate(Math.min(day, date.getUTCDate()));
  }
  return instantOf(date.getTime(), timeZone);
}

/** Whether a window at `cutoff` holds `time`. A window that starts with `+` is a label's horizon. */
export function windowTest(window, cutoff, timeZone, inclusive) {
  const between = (start, end) => (time) =>
    inclusive ? time > start && time <= end : time >= start && time < end;
  if (window === 'all') return between(-Infinity, cutoff);
  if (window.startsWith('+')) return between(cutoff, step(cutoff, window.slice(1), 1, timeZone));
  if (window.endsWith('td')) {
    const last = new Date(wallTime(inclusive ? cutoff : cutoff - 1, timeZone));
    const months = { m: 1, q: 3, y: 12 }[window[0]];
    const month = last.getUTCMonth() - (last.getUTCMonth() % months);
    const start = instantOf(Date.UTC(last.getUTCFullYear(), month), timeZone);
    return between(inclusive ? start - 1 : start, cutoff);
  }
  const [far, near = '0d'] = window.split('..').reverse();
  return between(step(cutoff, far, -1, timeZone), step(cutoff, near, -1, timeZone));
}
