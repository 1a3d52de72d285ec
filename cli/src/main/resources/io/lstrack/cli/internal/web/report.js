// Draws the run that the page holds.

const run = JSON.parse(byId("run").textContent);
const column = (field) => run.points.map((point) => point[field]);
const total = (counts) => Object.values(counts).reduce((sum, n) => sum + n, 0);
const ranked = (counts) => Object.entries(counts).sort((a, b) => b[1] - a[1]).map(([name, n]) => [name, whole(n)]);
const times = column("timeMs");

document.title = `${run.name} · lstrack report`;
byId("name").textContent = run.name;
byId("outline").textContent = [
  `${run.classic ? "classic" : "calibrated"} law`,
  count(run.unknowns.length, "unknown"),
  ...(times.length ? [`${utc(times[0])} to ${utc(run.lastTimeMs)}`] : []),
].join(" · ");

const steps = total(run.statuses);
const byStatus = Object.entries(run.statuses).map(([status, n]) => `${whole(n)} ${status}`);
showTile("steps", whole(steps), byStatus.join(", "));
showTile("suspected", run.classic ? "–" : whole(total(run.suspects)), run.classic ? "the classic law names none" : `of ${whole(steps)}`);
showTile("rejected", whole(total(run.rejects)), Object.keys(run.rejects).join(", "));
const verified = run.points.some((point) => point.difference !== null);
const worst = column("difference").reduce((a, b) => Math.max(a, b), 0);
showTile("verified", verified ? number(worst, 2) : "–", !verified ? "not verified" : run.classic ? "relative, in the fitted values" : "relative");

byId("warned").hidden = total(run.warnings) === 0;
showTable("warnings", ["Warning", "Steps"], ranked(run.warnings), "None.", 12);
byId("open").hidden = total(run.undetermined) === 0;
showTable("undetermined", ["Unknown", "Steps"], ranked(run.undetermined), "None.", 12);
byId("contradicted").hidden = total(run.doubted) === 0;
showTable("doubted", ["Row", "Steps"], ranked(run.doubted), "None.", 12);

if (run.stride > 1) {
  byId("thinned").textContent = `one step in ${whole(run.stride)}`;
  document.querySelectorAll(".worst").forEach((note) => (note.textContent = `worst of each ${whole(run.stride)} steps`));
}

const values = new Chart("values", { height: 280 });
const valuesOf = (index) => run.points.map((point) => point.values[index]);
const drawValues = () => chooser.plot(values, times, (place, index) => valuesOf(index));
const chooser = new Chooser(run.unknowns, drawValues);
drawValues();

const line = (label, field, colour = "series-0") => ({ label, colour, values: column(field) });
const anyAboveZero = (field) => column(field).some((value) => value > 0);
const drawSmall = (id, field) => new Chart(id, { log: anyAboveZero(field) }).show(times, [line(field, field)]);
new Chart("residuals").show(times, [line("2-norm over all sensors", "residual")]);
new Chart("sensors").show(times, [line("missing", "missing"), line("suspect", "suspects", "bad")]);
drawSmall("disagreements", "disagreement");
if (verified) {
  drawSmall("differences", "difference");
} else {
  byId("differences").append(element("p", "soft", "Give --verify to see this."));
}

if (total(run.verdicts) > 0) {
  document.querySelectorAll(".tested").forEach((section) => (section.hidden = false));
  drawSmall("fits", "fit");
  byId("mean-fit").textContent = run.meanFit;
  byId("verdicts").textContent = `steps: ${ranked(run.verdicts).map(([verdict, n]) => `${n} ${verdict}`).join(", ")}`;
  showTable("removed", ["Sensor", "Steps"], ranked(run.removed), "None.", 6);
}

showTable("suspects", ["Sensor", "Steps"], ranked(run.suspects), "None.", 12);
showTable("missing", ["Sensor", "Steps"], ranked(run.missing), "None.", 12);
showTable("rejects", ["Reason", "Readings"], ranked(run.rejects), "None.", 12);
