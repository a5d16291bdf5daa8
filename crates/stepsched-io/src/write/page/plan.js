// The data that data.rs wrote, and its exact wording. Times are whole ticks: numbers if they all fit, else BigInts.
// The files of this script are joined into one module; start.js comes last.

const byId = (id) => document.getElementById(id);

function load(name) {
  const block = byId(`data-${name}`);
  block.remove();
  return JSON.parse(block.textContent);
}

/** Users' text enters the page only through here and the canvas, so it is never markup. */
function element(tag, className, ...children) {
  const made = document.createElement(tag);
  if (className) made.className = className;
  made.append(...children);
  return made;
}

/** The first index in [from, to) at which `holds`, which must hold from there on; else `to`. */
function firstWhere(from, to, holds) {
  while (from < to) {
    const middle = (from + to) >>> 1;
    if (holds(middle)) to = middle;
    else from = middle + 1;
  }
  return from;
}

const facts = load("facts");
const exact = facts.isWide ? BigInt : Number;
const date = BigInt(facts.date);
const before = load("before");
const after = load("after");
const weight = load("weight");
const jobCount = before.length;
const ticksPerUnit = 10n ** BigInt(facts.places);

/** A text for each job, held as the lines of one string. */
class Texts {
  constructor(name) {
    this.text = load(name);
    this.starts = new Uint32Array(jobCount + 1);
    for (let job = 0; job < jobCount; job++) this.starts[job + 1] = this.text.indexOf("\n", this.starts[job]) + 1;
  }

  get(job) {
    return this.text.slice(this.starts[job], this.starts[job + 1] - 1);
  }

  /** Sets `found[job]` for each job whose text holds the words, in any letter case. */
  mark(words, found) {
    const pattern = new RegExp(words.replace(/[\\^$.*+?()[\]{}|]/g, "\\$&"), "giu");
    for (let job = 0; pattern.test(this.text); pattern.lastIndex = this.starts[job + 1]) {
      while (this.starts[job + 1] < pattern.lastIndex) job++;
      found[job] = 1;
    }
  }
}

/** A schedule. Its places run machine by machine, and on each machine in running order. */
class Order {
  constructor({ lanes, waits, summary }, index) {
    const Times = facts.isWide ? BigUint64Array : Float64Array;
    const jobs = Uint32Array.from(load(`order-${index}`));
    const [start, end, placeOf] = [new Times(jobCount), new Times(jobCount), new Uint32Array(jobCount)];
    const waiting = new Uint8Array(jobCount);
    for (const place in waits) waiting[place] = 1;
    const change = exact(date);
    let place = 0;
    this.lanes = lanes.map(([machine, count]) => {
      const from = place;
      for (let now = exact(0); place < from + count; place++) {
        const job = jobs[place];
        start[place] = now = waiting[place] ? exact(waits[place]) : now;
        end[place] = now += exact(now < change ? before[job] : after[job]);
        placeOf[job] = place;
      }
      // `late` is the first place that takes `after`.
      return { machine, from, to: place, late: firstWhere(from, place, (at) => start[at] >= change), waits: [] };
    });
    Object.assign(this, { jobs, start, end, placeOf, summary });
    this.name = index ? "The file's own order" : "This plan";
    for (const place in waits) this.laneOf(+place).waits.push(+place);
  }

  laneIndex(place) {
    return firstWhere(0, this.lanes.length, (index) => this.lanes[index].to > place);
  }

  laneOf(place) {
    return this.lanes[this.laneIndex(place)];
  }

  /** When the machine became free for the job at this place. */
  free(place) {
    return place === this.laneOf(place).from ? exact(0) : this.end[place - 1];
  }
}

const names = new Texts("names");
const carried = facts.carried.map((heading, column) => ({ heading, texts: new Texts(`carried-${column}`) }));
const orders = facts.orders.map((shape, index) => new Order(shape, index));
const plan = orders[0];

const counted = (count, noun) => `${count} ${noun}${count === 1 ? "" : "s"}`;
const twoDigits = (number) => String(number).padStart(2, "0");

function decimalText(digits, places) {
  const text = BigInt(digits)
    .toString()
    .padStart(places + 1, "0");
  const fraction = text.slice(text.length - places).replace(/0+$/, "");
  return text.slice(0, text.length - places) + (fraction && `.${fraction}`);
}

/** A time as the command's own table shows it: `2.5` or `2:30`. */
function timeText(ticks, withSeconds = facts.showsSeconds) {
  if (!facts.showsHours) return decimalText(ticks, facts.places);
  const [minutes, rest] = [BigInt(ticks) / (60n * ticksPerUnit), BigInt(ticks) % (60n * ticksPerUnit)];
  const seconds = `:${rest < 10n * ticksPerUnit ? "0" : ""}${decimalText(rest, facts.places)}`;
  return `${minutes / 60n}:${twoDigits(minutes % 60n)}${withSeconds || rest ? seconds : ""}`;
}

function timePhrase(ticks) {
  return facts.showsHours ? `${timeText(ticks, false)} h` : `${timeText(ticks)} ${facts.cellUnit ?? ""}`.trim();
}

const hasClock = facts.stretches.length > 0;
const WEEKDAYS = ["Sun", "Mon", "Tue", "Wed", "Thu", "Fri", "Sat"];

/** The plan's own clock, whatever the reader's zone. At a pause an end lies before it, and a start after it. */
function momentText(ticks, isEnd) {
  const scaled = BigInt(ticks) * BigInt(facts.unitSeconds);
  const worked = Number(scaled / ticksPerUnit);
  const { stretches } = facts;
  const stretchAt = (second) => stretches[firstWhere(1, stretches.length, (at) => stretches[at][0] > second) - 1];
  const [, , followsPause] = stretchAt(worked);
  const [from, localFrom] = stretchAt(isEnd && followsPause && scaled % ticksPerUnit === 0n ? worked - 1 : worked);
  const local = new Date((localFrom + worked - from) * 1000);
  const text = local
    .toISOString()
    .replace("T", " ")
    .slice(0, local.getUTCSeconds() ? -5 : -8);
  return `${WEEKDAYS[local.getUTCDay()]} ${text}`;
}

/** The start and the end of the job at this place. */
function spanTexts(order, place, text = timePhrase) {
  const [start, end] = [order.start[place], order.end[place]];
  return hasClock ? [momentText(start, false), momentText(end, end > start)] : [text(start), text(end)];
}

/** Everything about one job, as pairs of a name and a text. */
function details(order, place) {
  const [job, lane] = [order.jobs[place], order.laneOf(place)];
  const turn = (order) => {
    const { from, machine } = order.laneOf(order.placeOf[job]);
    return `${order.placeOf[job] - from + 1}${facts.machines > 1 ? ` on machine ${machine}` : ""}`;
  };
  const [start, end] = spanTexts(order, place);
  const [early, late] = [timePhrase(before[job]), timePhrase(after[job])];
  const wait = order.start[place] - order.free(place);
  return [
    ...orders.map((order) => [order === plan ? "Position in the plan" : "In the file's order", turn(order)]),
    ...(wait ? [["Waits first", timePhrase(wait)]] : []),
    ["Start", start],
    ["End", end],
    ["Takes", place < lane.late ? `${early} (after the change: ${late})` : `${late} (before the change: ${early})`],
    ...(weight.length ? [["Weight", decimalText(weight[job], facts.weightPlaces)]] : []),
    ...carried
      .slice(0, 8)
      .map(({ heading, texts }) => [heading, texts.get(job)])
      .filter((pair) => pair[1]),
  ];
}
