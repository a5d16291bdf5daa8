// The list of jobs. Only one page of it is in the document at a time.

const PAGE = 300;
const MOST_PRINTED = 3000;
const MOST_CHANGES_LISTED = 6;

class List {
  /** `onChoice` is told the place whose name is pressed, and `onSearch` the jobs that are found. */
  constructor(onChoice, onSearch) {
    Object.assign(this, { onChoice, onSearch, chosen: null });
    const machine = byId("machine");
    machine.add(new Option("All machines", ""));
    // A menu of more would be of no use, and slow to open.
    plan.lanes.slice(0, 2000).forEach((lane, index) => machine.add(new Option(machineName(lane.machine), index)));
    machine.hidden = plan.lanes.length < 2;
    machine.onchange = byId("search").oninput = () => this.filter();
    byId("previous").onclick = () => this.show(this.first - PAGE);
    byId("next").onclick = () => this.show(this.first + PAGE);
    byId("print").onclick = () => print();
    addEventListener("beforeprint", () =>
      this.render(this.places.length > MOST_PRINTED ? this.first : 0, MOST_PRINTED, true),
    );
    addEventListener("afterprint", () => this.show(this.first));
    this.filter();
  }

  filter() {
    const words = byId("search").value.trim();
    const { from, to } = plan.lanes[byId("machine").value] ?? { from: 0, to: jobCount };
    const found = words ? new Uint8Array(jobCount) : null;
    if (found) [names, ...carried.map((column) => column.texts)].forEach((texts) => texts.mark(words, found));
    const places = new Uint32Array(to - from);
    let count = 0;
    for (let place = from; place < to; place++) if (!found || found[plan.jobs[place]]) places[count++] = place;
    Object.assign(this, { places: places.subarray(0, count), words });
    this.onSearch(found);
    this.show(0);
  }

  show(first) {
    this.first = first;
    byId("previous").hidden = byId("next").hidden = this.places.length <= PAGE;
    byId("previous").disabled = first === 0;
    byId("next").disabled = first + PAGE >= this.places.length;
    this.render(first, PAGE, false);
    byId("tables").scrollTop = 0;
  }

  /** Marks a job's row and scrolls the list to it, but not the page. */
  reveal(job) {
    const { places } = this;
    const index = firstWhere(0, places.length, (at) => places[at] >= plan.placeOf[job]);
    this.rows.get(this.chosen)?.removeAttribute("aria-current");
    this.chosen = job;
    if (places[index] !== plan.placeOf[job]) return;
    if (!this.rows.has(job)) this.show(index - (index % PAGE));
    const [row, frame] = [this.rows.get(job), byId("tables")];
    row.setAttribute("aria-current", "true");
    const offset = row.getBoundingClientRect().top - frame.getBoundingClientRect().top;
    if (offset < 40 || offset + row.offsetHeight > frame.clientHeight) frame.scrollTop += offset - 80;
  }

  /** On paper each machine has a table of its own. */
  render(first, most, onPaper) {
    const places = this.places.subarray(first, first + most);
    const range = places.length < this.places.length ? `${first + 1} to ${first + places.length} of ` : "";
    const matching = this.words ? ` with “${this.words}”` : "";
    byId("count").textContent = `${range}${counted(this.places.length, "job")}${matching}`;
    const columns = this.columns(places);
    const tables = [];
    let [body, lastLane] = [null, null];
    this.rows = new Map();
    for (const place of places) {
      const lane = plan.laneOf(place);
      if (!body || (onPaper && lane !== lastLane)) {
        const headings = columns.map(({ heading, kind }) => element("th", kind, heading));
        const caption = onPaper && facts.machines > 1 ? [element("caption", "", machineName(lane.machine))] : [];
        body = element("tbody");
        tables.push(element("table", "", ...caption, element("thead", "", element("tr", "", ...headings)), body));
      }
      lastLane = lane;
      const row = element(
        "tr",
        "",
        ...columns.map(({ kind, cell }) => element("td", kind, ...[cell(place, lane)].flat())),
      );
      if (plan.jobs[place] === this.chosen) row.setAttribute("aria-current", "true");
      this.rows.set(plan.jobs[place], row);
      body.append(...this.events(place, lane, columns.length), row);
    }
    byId("tables").replaceChildren(...tables);
  }

  /** Rows for the wait and the changes that come just before a job. */
  events(place, lane, width) {
    const row = (className, text) =>
      element("tr", className, Object.assign(element("td", "", text), { colSpan: width }));
    const rows = [];
    if (plan.causes.has(place)) rows.push(row("event", `Wait ${waitText(plan, place)}`));
    if (this.words) return rows;
    if (facts.sharesDate && place === plan.firstFrom(lane, date) && date > 0) {
      rows.push(row("event change", facts.dateLabel));
    }
    const passed = (time) => firstWhere(0, lane.states.length, (index) => lane.states[index].at > time);
    const since = lane.states.slice(place === lane.from ? 0 : passed(plan.start[place - 1]), passed(plan.start[place]));
    for (const { at, name } of since.slice(-MOST_CHANGES_LISTED)) {
      const when = hasClock ? momentText(at, false) : timePhrase(at);
      rows.push(row("event change", `${machineName(lane.machine)} from ${when}: ${name}`));
    }
    return rows;
  }

  columns(places) {
    const unit = facts.cellUnit ? ` (${facts.cellUnit})` : "";
    const applies = (place) => durations[plan.applies[place]];
    const lateText = (place) => (plan.lateBy.has(place) ? timeText(plan.lateBy.get(place)) : "");
    const length = (texts) => (places.some((place) => texts.get(plan.jobs[place]).length > 30) ? "long" : "short");
    const name = (place) => {
      const button = element("button", "", names.get(plan.jobs[place]));
      return Object.assign(button, { title: "Show in the chart", onclick: () => this.onChoice(place) });
    };
    const edge = (heading, index) => ({
      heading: hasClock ? heading : heading + unit,
      kind: hasClock ? "moment" : "number",
      cell: (place) => spanTexts(plan, place, timeText)[index],
    });
    const track = (place) => {
      const percent = (time) => `${(Number(time) / facts.end) * 96 + 2}%`;
      const [bar, line] = [swatch(applies(place).fill), element("b")];
      bar.style.left = percent(plan.start[place]);
      bar.style.width = `${(Number(plan.end[place] - plan.start[place]) / facts.end) * 96}%`;
      line.style.left = percent(date);
      return !facts.sharesDate || date > facts.end ? bar : [bar, line];
    };
    const weightText = (place) => decimalText(weight[plan.jobs[place]], facts.weightPlaces);
    return [
      { heading: "#", kind: "number", cell: (place, lane) => place - lane.from + 1 },
      { heading: "Job", kind: length(names), cell: name },
      facts.machines > 1 && {
        heading: "Machine",
        kind: facts.machineNames ? "short" : "number",
        cell: (_, lane) => machineName(lane.machine, ""),
      },
      edge("Start", 0),
      edge("End", 1),
      { heading: `Duration${unit}`, kind: "number", cell: (place) => timeText(plan.end[place] - plan.start[place]) },
      facts.hasDueDates && { heading: `Late by${unit}`, kind: "number late", cell: lateText },
      { heading: "Applies", kind: "applies", cell: (place) => [swatch(applies(place).fill), applies(place).name] },
      weight.length > 0 && { heading: "Weight", kind: "number", cell: weightText },
      ...carried.map(({ heading, texts }) => ({
        heading,
        kind: length(texts),
        cell: (place) => texts.get(plan.jobs[place]),
      })),
      { heading: "Timeline", kind: "track", cell: track },
    ].filter(Boolean);
  }
}
