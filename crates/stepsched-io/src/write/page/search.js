// Which jobs the words of a search find. Each word may stand in another column, or name a day or a machine.

const WEEKDAY_NAMES = ["sunday", "monday", "tuesday", "wednesday", "thursday", "friday", "saturday"];

/** Matches in any letter case and with any punctuation, except between digits, where it changes a number. */
function patternOf(word) {
  const escaped = (text) => text.replace(/[\\^$.*+?()[\]{}|]/g, "\\$&");
  const parts = word.match(/\p{N}+(?:[^\p{L}\p{N}]\p{N}+)*|[\p{L}\p{M}]/gu);
  return new RegExp(parts ? parts.map(escaped).join("[^\\p{L}\\p{N}\\n]{0,3}") : escaped(word), "giu");
}

function namesDay(word, { name, weekday }) {
  if (/^\d{4}-\d\d/.test(word)) return name.includes(word);
  return word.length >= 3 && WEEKDAY_NAMES[weekday].startsWith(word.toLowerCase());
}

/** Sets `found[job]` for each job that runs on this day, if only in part. */
function markDay({ from, to }, found) {
  for (const lane of plan.lanes) {
    let place = firstWhere(lane.from, lane.to, (at) => plan.end[at] > from || plan.start[at] >= from);
    for (; place < lane.to && plan.start[place] < to; place++) found[plan.jobs[place]] = 1;
  }
}

function markWord(word, found) {
  const pattern = patternOf(word);
  for (const texts of [names, ...carried.map((column) => column.texts)]) texts.mark(pattern, found);
  for (const day of days) if (namesDay(word, day)) markDay(day, found);
  for (const { machine, from, to } of facts.machineNames ? plan.lanes : []) {
    if (machineName(machine).search(pattern) >= 0) plan.jobs.subarray(from, to).forEach((job) => (found[job] = 1));
  }
}

/** For each job, whether it has all the words and runs on the day. Null if neither is given. */
function search(words, day) {
  const marks = (words.match(/\S+/g) ?? []).map((word) => (found) => markWord(word, found));
  if (day) marks.push((found) => markDay(day, found));
  let all = null;
  for (const mark of marks) {
    const found = new Uint8Array(jobCount);
    mark(found);
    all = all ? all.map((isFound, job) => isFound & found[job]) : found;
  }
  return all;
}
