// The marks of the time axis for any view, as chart/axis.rs sets them for the whole plan.

const DAY = 86400;
const CLOCK_STEPS = [1, 2, 5, 10, 15, 30, 60, 120, 300, 600, 900, 1800, 3600, 7200, 14400, 21600, 43200];
const MONTH_STEPS = [1, 3, 6, 12, 24, 60, 120, 240, 600, 1200, 2400, 6000, 12000, 24000];
const MONTHS = ["Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec"];
const CALENDAR_PITCH = 58;
const MOST_DAYS = 40000;
const ticksPerSecond = Number(ticksPerUnit) / facts.unitSeconds;

function roundStep(least) {
  const power = 10 ** Math.floor(Math.log10(Math.max(least, 1)));
  return [1, 2, 5, 10].map((digit) => digit * power).find((step) => step >= least);
}

function numberMarks(from, to, parts) {
  const [least, unit] = [(to - from) / Math.max(parts, 1), Number(ticksPerUnit)];
  let step = roundStep(least);
  if (facts.showsHours && least >= unit / 2) {
    const seconds = CLOCK_STEPS.find((step) => step < 3600 && step * unit >= least);
    step = (seconds ?? 3600 * roundStep(least / unit / 3600)) * unit;
  }
  const marks = [];
  for (let count = BigInt(Math.ceil(from / step)); Number(count) * step <= to; count++) {
    const label = timeText(count * BigInt(step), step % (60 * unit) !== 0);
    const inHours = facts.showsHours && step % (3600 * unit) === 0;
    marks.push({ at: Number(count) * step, label: inHours ? label.replace(":00", " h") : label });
  }
  return marks;
}

const every = (step, phase) => (local) => (Math.floor((local - phase) / step) + 1) * step + phase;

/** Each kind of step gives the first round time after a local time, and the two lines that name one. */
const calendarSteps = (() => {
  const day = (time) => `${WEEKDAYS[time.getUTCDay()]} ${time.getUTCDate()}`;
  const month = (time) => MONTHS[time.getUTCMonth()];
  const dayLines = (time) => [day(time), `${month(time)} ${time.getUTCFullYear()}`];
  const clock = (step) => ({
    isWithinDay: true,
    after: every(step, 0),
    lines: (time) => [time.toISOString().slice(-13, step < 60 ? -5 : -8), `${day(time)} ${month(time)}`],
  });
  const months = (step) => ({
    after(local) {
      const time = new Date(local * 1000);
      const next = (Math.floor((time.getUTCFullYear() * 12 + time.getUTCMonth()) / step) + 1) * step;
      return new Date(0).setUTCFullYear(0, next, 1) / 1000;
    },
    lines: (time) => [month(time), String(time.getUTCFullYear())],
  });
  // 1970 began four days before a Monday.
  const days = [every(DAY, 0), every(7 * DAY, 4 * DAY)].map((after) => ({ after, lines: dayLines }));
  return [...CLOCK_STEPS.map(clock), ...days, ...MONTH_STEPS.map(months)];
})();

/** Round times as [worked, local], or null if there are too many. One in a pause moves to where work goes on. */
function roundTimes(step, from, to, most) {
  const { stretches } = facts;
  let index = firstWhere(1, stretches.length, (at) => stretches[at][0] > from) - 1;
  let local = stretches[index][1] + Math.floor(from) - stretches[index][0];
  const times = from === 0 ? [[0, local]] : [];
  while (times.length <= most) {
    const wanted = step.after(local);
    const worked = () => stretches[index][0] + Math.max(wanted - stretches[index][1], 0);
    while (index + 1 < stretches.length && worked() >= stretches[index + 1][0]) index++;
    if (worked() > to) return times;
    local = Math.max(wanted, stretches[index][1]);
    times.push([worked(), local]);
  }
  return null;
}

function calendarMarks(from, to, width) {
  const isNear = (left, right) => ((right - left) / (to - from)) * width < CALENDAR_PITCH;
  for (const step of calendarSteps) {
    const times = roundTimes(step, from, to, width / CALENDAR_PITCH);
    if (!times) continue;
    if (from === 0 && times.length > 1 && isNear(0, times[1][0])) times.shift();
    const marks = [];
    let [last, told] = [-Infinity, ""];
    for (const [worked, local] of times) {
      if (isNear(last, worked)) continue;
      const [label, detail] = step.lines(new Date(local * 1000));
      marks.push({ at: worked * ticksPerSecond, label, detail: detail === told ? "" : detail });
      [last, told] = [worked, detail];
    }
    // With about one mark to a day, its hour says nothing.
    const dayCount = marks.filter(({ detail }) => detail).length;
    if (!step.isWithinDay || marks.length < 3 || marks.length >= 1.5 * dayCount) return marks;
  }
  return [];
}

function axisMarks(from, to, width) {
  if (hasClock && to - from >= 3 * ticksPerSecond) {
    return calendarMarks(from / ticksPerSecond, to / ticksPerSecond, width);
  }
  const longest = Math.max(...numberMarks(from, to, width / 80).map((mark) => mark.label.length));
  return numberMarks(from, to, width / Math.max(80, longest * 8 + 24));
}

/** The working days, each with its ticks, and named like `Tue 2026-03-10`. None if there are too many. */
const days = (() => {
  const beginnings = hasClock && roundTimes({ after: every(DAY, 0) }, 0, facts.end / ticksPerSecond, MOST_DAYS);
  return (beginnings || [])
    .map(([worked, local], index) => {
      const [time, until] = [new Date(local * 1000), beginnings[index + 1]?.[0] ?? Infinity];
      const name = `${WEEKDAYS[time.getUTCDay()]} ${time.toISOString().split("T")[0]}`;
      return { from: worked * ticksPerSecond, to: until * ticksPerSecond, name, weekday: time.getUTCDay() };
    })
    .filter(({ from }) => from < facts.end);
})();

/** The index of the day that holds this time, and the first if none does. */
const dayAt = (time) => firstWhere(1, days.length, (index) => days[index].from > time) - 1;
