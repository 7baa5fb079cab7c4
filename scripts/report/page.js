// The page, from the answer down to every test.

const PAGE = 100;
const MOST_ON_TOP = 20;
const RANKS = data.legend.map((term) => term.key);
const hasSeveral = data.columns.length > 1;
let limit = PAGE;

const weightOf = (result) => (result ? 2 * (RANKS.length - RANKS.indexOf(result.standing)) + result.rate : 0);
const needsAttention = (row) => row.results.some((each) => ["violation", "error"].includes(each?.standing));
const byWeight = (rows, column) => {
  const weight = ({results}) => (column ? weightOf(results[column]) : Math.max(...results.map(weightOf)));
  return [...rows].sort((a, b) => weight(b) - weight(a));
};

function resultCell(result) {
  if (!result) return cell(chip("not run", data.legend.at(-1).words));
  const handicaps = [result.venue, result.is_oversubscribed && "oversubscribed"].filter(Boolean);
  return element("td", {}, chip(result.standing, result.words),
      handicaps.length && element("small", {}, ` ${handicaps.join(", ")}`));
}

function testTable(rows) {
  return cards(["Test", ...data.columns.map((column) => column.label), ...(hasSeveral ? ["Difference"] : [])],
      rows.map((row) => line(
          head(element("button", {className: "link", onclick: () => changeView({test: row.title})}, row.title)),
          ...row.results.map(resultCell), hasSeveral && cell(row.difference))));
}

function showOnTop(id, rows) {
  byId(id).hidden = !rows.length;
  byId(id).append(element("div", {}, testTable(byWeight(rows).slice(0, MOST_ON_TOP)),
      rows.length > MOST_ON_TOP && note(`${number(rows.length - MOST_ON_TOP)} more are under "Every test".`)));
}

function showMachines() {
  byId("headline").textContent = data.headline;
  byId("headline").className =
    data.rows.some(needsAttention) || data.reviews.some((review) => review.is_bad) ? "is-bad" : "";
  byId("machines").append(...data.columns.map((column) => element("div", {className: "machine"},
      element("h3", {}, column.label), paragraph(column.machine),
      column.tests && paragraph(`${hasSeveral ? column.verdict : ""} ${column.extent}. ${column.states}`),
      paragraph(column.coverage), ...column.faults.map((text) => paragraph(text, "caveat")),
      note([column.kernel, column.microcode && `microcode ${column.microcode}`].filter(Boolean).join(", ")))));
}

function showProfiles() {
  for (const {label, profile} of data.columns.filter((column) => column.profile)) {
    byId("profiles").append(element("h2", {}, `What kind of machine ${label} is`),
        paragraph(profile.conclusions.join(" ")),
        cards(["Reordering", "Finding", "Meaning"], profile.reorderings.map((row) =>
          line(head(row.kind), cell(chip(row.standing, row.finding)), cell(row.meaning)))));
  }
}

function showLegend() {
  byId("legend").append(cards(["The outcome is", ...data.columns.map((column) => column.label), "Meaning"],
      data.legend.map((term, i) => line(head(chip(term.key, term.words)),
          ...data.columns.map((column) => cell(number(column.counts[i]), "total")), cell(term.meaning)))));
}

function showTests() {
  const [text, kind, order] = ["filter", "kind", "order"].map((id) => byId(id).value.trim().toLowerCase());
  const chosen = data.rows.filter((row) =>
    [row.title, ...row.results.map((result) => result?.file ?? "")].join("\n").toLowerCase().includes(text) &&
      (!kind || (kind === "different" ? row.difference : row.results.some((each) => each?.standing === kind))));
  const sorted = order === "name" ? chosen : byWeight(chosen, order);
  byId("matrix").replaceChildren(testTable(sorted.slice(0, limit)));
  byId("shown").textContent = `${number(chosen.length)} of ${number(data.rows.length)} tests`;
  byId("more").hidden = chosen.length <= limit;
}

function showControls() {
  byId("kind").append(...data.legend.map((term) => new Option(term.words, term.key)));
  if (hasSeveral) {
    byId("kind").append(new Option("the machines differ", "different"));
    byId("order").append(...data.columns.map((column, i) => new Option(`By ${column.label}`, i)));
  }
  byId("tests").hidden = byId("legend").hidden = !data.rows.length;
}

showMachines();
showReviews();
showOnTop("attention", data.rows.filter(needsAttention));
showProfiles();
showOnTop("differences", data.rows.filter((row) => row.difference));
showLegend();
showCoverage();
showControls();
showCosts();
