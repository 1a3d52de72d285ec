// Asks the instance for its site's state twice a second, for as long as the page is in view.

const POLL_MS = 500;
const RATE_WINDOW_MS = 10e3;
// Every exchange is a short wait.
const LONG_WAIT_MS = 1000;
const LONG_LAG_MS = 5000;
const MAX_WARNINGS = 4;
const TONES = { complete: "good", partial: "warn", undetermined: "bad", tracking: "" };
const ACTIVITIES = {
  working: "working",
  waiting: "waiting",
  awaited: "holding others up",
  unheard: "no word",
  foreign: "at another site",
  absent: "left out",
};
const LINK_TONES = { up: "good", silent: "warn", down: "bad", unknown: "soft" };

async function get(path) {
  const answer = await fetch(path, { signal: AbortSignal.timeout(8000) });
  const body = await answer.json();
  if (!answer.ok) throw new Error(body.error);
  return body;
}

function span(ms) {
  const units = [[86400e3, "d"], [3600e3, "h"], [60e3, "min"], [1e3, "s"]];
  const [length, unit] = units.find(([length]) => Math.abs(ms) >= length) ?? [1, "ms"];
  return `${whole(Number((ms / length).toFixed(length > 1 && Math.abs(ms) < 10 * length ? 1 : 0)))} ${unit}`;
}

function alertOf(messages) {
  const shown = [...byId("alerts").children].map((line) => line.textContent);
  if (shown.join() !== messages.join()) {
    byId("alerts").replaceChildren(...messages.map((text) => element("p", "", text)));
  }
}

function troublesOf({ address, view }, several) {
  const where = several ? ` at ${address}` : "";
  const stalls = (view?.stalls ?? []).map((stall) => `Stalled${where} for ${span(stall.ms)}: ${stall.description}.`);
  const lost = `Lost${where}: ${count(view?.lost ?? 0, "observation")}, deleted from Kafka before being read.`;
  return view?.lost ? [...stalls, lost] : stalls;
}

function warningsOf(summary) {
  const all = summary?.warnings ?? [];
  const shown = all.slice(0, MAX_WARNINGS).map((warning) => `Warning: ${warning}`);
  return all.length > shown.length ? [...shown, `And ${count(all.length - shown.length, "more warning")}.`] : shown;
}

function showNames(id, title, names = []) {
  byId(id).hidden = names.length === 0;
  byId(id).textContent = names.length ? `${title}: ${some(names, 20)}` : "";
}

function verdictOf({ consistent, chiSquared, degreesOfFreedom }) {
  if (consistent === null) return "no spare readings to test";
  const freedom = `${count(degreesOfFreedom, "degree")} of freedom`;
  return `${consistent ? "consistent" : "inconsistent"}: χ² ${number(chiSquared, 3)} on ${freedom}`;
}

function size(bytes) {
  const [length, unit] = [[1e9, "GB"], [1e6, "MB"], [1e3, "kB"]].find(([length]) => bytes >= length) ?? [1, "B"];
  return `${number(bytes / length, 3)} ${unit}`;
}

/** One instance reads the links and knows their state, but each counts the bytes that it has moved. */
function linksOf(instances) {
  const links = new Map();
  for (const link of instances.flatMap((peer) => peer.view?.links ?? [])) {
    const known = links.get(link.site) ?? { ...link, sentBytes: 0, receivedBytes: 0 };
    links.set(link.site, {
      ...(link.state === "unknown" ? known : link),
      sentBytes: known.sentBytes + link.sentBytes,
      receivedBytes: known.receivedBytes + link.receivedBytes,
    });
  }
  return [...links.values()];
}

function skewsOf(links) {
  return links.filter((link) => link.skewMs !== null).map(({ site, skewMs }) =>
    `The clock of site ${site} is ${span(Math.abs(skewMs))} ${skewMs > 0 ? "ahead" : "behind"}, so punctual readings may be late.`);
}

class Dashboard {
  constructor(outline) {
    this.outline = outline;
    this.numbers = new Map(outline.agents.map((name, i) => [name, i]));
    this.hosted = new Set(outline.hosted);
    this.counts = [];
    this.chooser = new Chooser(outline.unknowns, () => {});
    this.graph = new AgentGraph(byId("graph"), outline.agents, outline.neighbours);
    this.values = new Chart("values", { height: innerWidth > 900 ? 290 : 220, legend: false });
    this.laws = new Chart("laws", { height: 170 });
    this.errors = new Chart("errors", { height: 170, log: true });
    document.title = `${outline.name} · lstrack`;
    byId("name").textContent = outline.name;
    byId("outline").textContent = [
      `${outline.classic ? "classic" : "calibrated"} law`,
      count(outline.unknowns.length, "unknown"),
      count(outline.sensors, "sensor"),
      count(outline.agents.length, "agent"),
      `a step every ${span(outline.periodMs)}`,
    ].join(" · ");
  }

  async update() {
    const chosen = this.chooser.chosen;
    const { state, laws } = await get(`ui/state?unknowns=${chosen}`);
    if (chosen !== this.chooser.chosen) return;
    this.showEstimate(state);
    this.showPace(state);
    this.showValues(state);
    this.showAgents(state.instances, state.summary?.absentSites ?? []);
    const links = linksOf(state.instances);
    this.showLinks(links);
    this.showSensors(state.summary);
    this.showRejects(state.rejects);
    this.showInstances(state.instances);
    if (laws) this.showLaws(laws);
    const unreached = state.instances.filter((peer) => !peer.view);
    alertOf([
      ...state.instances.flatMap((peer) => troublesOf(peer, state.instances.length > 1)),
      ...skewsOf(links),
      ...warningsOf(state.summary),
      ...state.problems.map((problem) => `Some figures are out of date: ${problem}`),
      ...unreached.map((peer) =>
        `Cannot reach the instance at ${peer.address} (${peer.problem}), so there is no word ` +
        `of whom its ${count(peer.assigned.length, "agent")} may be waiting for.`),
    ]);
  }

  showEstimate({ summary }) {
    showNames("undetermined", "Undetermined in the latest step, so their values mean nothing", summary?.undetermined);
    showNames("doubted", "In doubt, since the other rows contradict them", summary?.verdict?.doubted);
    if (!summary) {
      showTile("status", "none yet", "waiting for readings", "soft");
      showTile("residual", "–", "", "soft");
      return;
    }
    const revised = summary.revision ? `, revision ${summary.revision}` : "";
    const without = summary.absentSites.length ? `, without ${some(summary.absentSites, 3)}` : "";
    showTile("status", summary.status, utc(summary.timeMs) + revised + without, TONES[summary.status]);
    const { verdict } = summary;
    const note = verdict ? verdictOf(verdict) : `disagreement ${number(summary.disagreement, 2)}`;
    showTile("residual", number(summary.residual, 3), note, verdict?.consistent === false ? "bad" : "");
  }

  showPace({ steps, timeMs, nowMs, summary, instances }) {
    if (timeMs > (this.counts.at(-1)?.timeMs ?? 0)) this.counts.push({ steps, timeMs });
    const windowMs = Math.max(RATE_WINDOW_MS, 5 * this.outline.periodMs);
    while (this.counts.length > 2 && timeMs - this.counts[0].timeMs > windowMs) this.counts.shift();
    const first = this.counts[0];
    const rate = this.counts.length > 1 ? (1000 * (steps - first.steps)) / (timeMs - first.timeMs) : null;
    showTile("rate", number(rate, 3), `the period calls for ${number(1000 / this.outline.periodMs, 3)}`);
    const backlog = instances.reduce((sum, peer) => sum + (peer.view?.backlog ?? 0), 0);
    const lagMs = summary ? nowMs - summary.timeMs : 0;
    const tone = lagMs > LONG_LAG_MS + 2 * this.outline.periodMs ? "warn" : "";
    showTile("lag", summary ? span(lagMs) : "–", `${count(backlog, "observation")} unread`, tone);
  }

  showValues({ times, series }) {
    this.chooser.plot(this.values, times, (place) => series[place].values);
    series.forEach(({ values, standardError }, place) => {
      const error = standardError === null ? "" : ` ± ${number(standardError, 2)}`;
      this.chooser.note(place, number(values.at(-1)) + error);
    });
  }

  showLinks(links) {
    byId("linked").hidden = !links.length;
    const rows = links.map(({ site, state, problem, delayMs, sentBytes, receivedBytes }) => [
      site,
      noted(state, problem ? `It ${problem}.` : "", LINK_TONES[state]),
      delayMs === null || state !== "up" ? "–" : span(delayMs),
      size(sentBytes),
      size(receivedBytes),
    ]);
    showTable("links", ["Site", "State", "Delay", "Sent", "Received"], rows, "", 32);
  }

  showAgents(instances, absentSites) {
    const absent = new Set(absentSites.flatMap((site) => this.outline.sites[site] ?? []));
    const reports = new Map();
    for (const peer of instances) {
      peer.view?.agents.forEach((agent) => reports.set(agent.name, { ...agent, address: peer.address }));
    }
    const waiting = [...reports.values()].filter((agent) => agent.waitedMs >= LONG_WAIT_MS);
    const waiters = new Set(waiting.map((agent) => agent.name));
    // A wait spreads through the graph. The cause is at the end of the arrows.
    const causes = new Set(waiting.flatMap((agent) => agent.waitingFor).filter((name) => !waiters.has(name)));
    const states = this.outline.agents.map((name) => {
      const report = reports.get(name);
      const calm = report ? "working" : this.hosted.has(name) ? "unheard" : absent.has(name) ? "absent" : "foreign";
      const activity = waiters.has(name) ? "waiting" : causes.has(name) ? "awaited" : calm;
      const awaited = waiters.has(name) ? report.waitingFor : [];
      const caption = awaited.length ? `waiting for ${some(awaited, 8)}` : ACTIVITIES[activity];
      return {
        activity,
        caption: caption + (report ? `, on ${report.address}` : ""),
        waitingFor: awaited.filter((other) => this.numbers.has(other)).map((other) => this.numbers.get(other)),
      };
    });
    this.graph.show(states);
    const keys = Object.entries(ACTIVITIES).flatMap(([activity, words]) => {
      const agents = states.filter((state) => state.activity === activity).length;
      return agents ? [element("span", "", element("i", activity), `${whole(agents)} ${words}`)] : [];
    });
    byId("activities").replaceChildren(...keys);
    const longest = span(Math.max(0, ...waiting.map((agent) => agent.waitedMs)));
    const whom = causes.size ? some([...causes], 5) : "each other";
    byId("waits").textContent = waiting.length ? `${count(waiting.length, "agent")} waiting for ${whom}, for up to ${longest}.` : "";
  }

  showSensors(summary) {
    const suspects = (summary?.suspects ?? []).map((suspect, rank) => [
      rank === 0 ? element("b", "bad", suspect.sensor) : suspect.sensor,
      suspect.agent,
      `${suspect.normalisedResidual.toFixed(1)} σ`,
    ]);
    const none = this.outline.classic ? "The classic law names no suspects." : "No sensor is suspect.";
    showTable("suspects", ["Suspect, worst first", "Agent", "Residual"], suspects, summary ? none : "No estimate yet.", 5);
    const removed = summary?.verdict?.removed ?? [];
    byId("removed").textContent = removed.length ? `Left out as bad: ${some(removed, 8)}` : "";
    const missing = (summary?.missing ?? []).filter((sensor) => !removed.includes(sensor));
    byId("missing").className = missing.length ? "warn" : "soft";
    byId("missing").textContent = missing.length ? `${whole(missing.length)} missing: ${some(missing, 8)}` : summary ? "None is missing." : "";
    byId("uncheckable").textContent = summary?.uncheckable ? `${whole(summary.uncheckable)} cannot be checked against others.` : "";
  }

  showRejects({ held, reasons }) {
    const counted = reasons.reduce((sum, one) => sum + one.count, 0);
    const rows = reasons.map(({ reason, sensor, detail, count }) => {
      const example = (sensor === null ? "" : `${sensor}: `) + detail;
      return [noted(reason, example.length > 140 ? `${example.slice(0, 140)}…` : example), whole(count)];
    });
    showTable("rejects", ["Reason, and the last one", "Count"], rows, "Nothing was rejected.", 8);
    byId("rejected").textContent = counted < held ? `${whole(counted)} recent ones of ${whole(held)}` : "";
  }

  showInstances(instances) {
    const rows = instances.map(({ address, view, assigned }, place) => [
      place === 0 ? `${address} (this one)` : address,
      whole((view?.agents ?? assigned).length),
      view ? element("span", view.state === "RUNNING" ? "good" : "warn", view.state.toLowerCase()) : element("b", "bad", "unreachable"),
    ]);
    showTable("instances", ["Address", "Agents", "State"], rows, "None has answered.", 12);
  }

  showLaws({ unknown, rows }) {
    document.querySelectorAll(".demo").forEach((section) => (section.hidden = false));
    const column = (index) => rows.map((row) => row[index]);
    const calibrated = { label: "calibrated", colour: "series-0" };
    const classic = { label: "classic", colour: "series-1" };
    byId("compared").textContent = `${unknown}; only the calibrated law leaves bad readings out`;
    this.laws.show(column(0), [
      { label: "truth", colour: "halo", width: 6, values: column(1) },
      { ...calibrated, values: column(2) },
      { ...classic, values: column(4) },
    ]);
    this.errors.show(column(0), [{ ...calibrated, values: column(3) }, { ...classic, values: column(5) }]);
  }
}

(async () => {
  let dashboard = null;
  for (;;) {
    try {
      if (!document.hidden) {
        const fresh = dashboard?.lost ? JSON.stringify(await get("ui/outline")) : null;
        // The instance may have come back with another model.
        if (fresh && fresh !== JSON.stringify(dashboard.outline)) location.reload();
        dashboard ??= new Dashboard(await get("ui/outline"));
        await dashboard.update();
        dashboard.lost = false;
      }
    } catch (error) {
      if (dashboard) dashboard.lost = true;
      alertOf([`This page is out of date. The instance does not answer: ${error.message}.`]);
    }
    await new Promise((resume) => setTimeout(resume, POLL_MS));
  }
})();
