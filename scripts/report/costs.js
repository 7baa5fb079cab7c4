// The costs, as operations by orders or by scenarios.

function costCell(cost, most) {
  if (!cost) return cell("");
  const made = element("td", {className: "count"}, cost.text,
      cost.margin && element("span", {className: "margin"}, ` ${cost.margin}`),
      element("small", {className: "interval"}, cost.interval),
      cost.ratio && element("small", {}, `×${cost.ratio} ${cost.ratio_margin}`));
  const depth = cost.is_nothing ? 0 : Math.log(cost.ns / 0.05) / Math.log(most / 0.025);
  made.style.background = `rgba(230, 130, 0, ${0.55 * depth ** 2})`;
  made.classList.toggle("note", cost.is_nothing);
  return made;
}

const costRows = (lines) => scrolling(element("table", {className: "costs"}, ...lines));

function costGrid({columns, rows}, cellOf, corner = "") {
  return costRows([line(head(corner), ...columns.map(head)),
    ...rows.map((row) => line(head(row.label), ...row.cells.map(cellOf)))]);
}

function contention(table) {
  const rate = ({value, low, high}) => `${value.toFixed(1)} (${low.toFixed(1)} to ${high.toFixed(1)})`;
  return table.rows.some((row) => row.cells.some((cost) => cost?.fairness)) ? [
    costGrid(table, (cost) => cell(cost?.throughput && rate(cost.throughput), "count"), "M operations/s in all"),
    costGrid(table, (cost) => cell(cost?.fairness?.toFixed(2), "count"), "fairness, where 1 is equal")] : [];
}

// One path for each shade, since a large machine has tens of thousands of cells.
function latencyMap(map) {
  const SHADES = 24;
  const sorted = map.pairs.map((pair) => pair[2]).sort((a, b) => a - b);
  const most = sorted.at(-1 - Math.floor(sorted.length / 500)) || 1;
  const byShade = Array.from({length: SHADES + 1}, () => []);
  const byPlace = new Map();
  for (const pair of map.pairs) {
    for (const [row, column] of [pair, [pair[1], pair[0]]]) {
      byShade[Math.round(SHADES * Math.min(pair[2] / most, 1))].push([row, column, 1]);
      byPlace.set(`${row} ${column}`, pair);
    }
  }
  const shades = byShade.map((cells, i) => Object.assign(cellsPath("", cells),
      {style: `--cell: hsl(${38 - 18 * i / SHADES} 95% ${92 - 64 * i / SHADES}%)`}));
  const describe = (row, column) => {
    const pair = byPlace.get(`${row} ${column}`);
    return pair && `CPUs ${map.cpus[row]} and ${map.cpus[column]}: ${pair[2]} ns (${pair[3]} to ${pair[4]})`;
  };
  const summary = sorted.length === 1 ? describe(...map.pairs[0]) :
    `From ${sorted[0]} ns, the palest, to ${sorted.at(-1)} ns. Point at a pair, or tap it, for its 95% interval.`;
  return cpuMatrix(map, [...shades, groupLines(map)], summary, describe);
}

function costTable(table) {
  const {title, rows, list, free, remarks} = table;
  if (table.kind === "map") return [element("h4", {}, title), latencyMap(table), ...remarks.map(note)];
  const most = [...rows.flatMap((row) => row.cells), ...list]
      .reduce((highest, cost) => Math.max(highest, cost?.ns ?? 0), 0.05);
  return [element("h4", {}, title),
    rows.length && costGrid(table, (cost) => costCell(cost, most)), ...contention(table),
    list.length && costRows(list.map((cost) => line(head(cost.name), costCell(cost, most)))),
    note(free), ...remarks.map(note)];
}

function showCosts() {
  const priced = data.columns.filter((column) => column.provenance);
  byId("costs").hidden = !priced.length;
  byId("costs").append(...priced.map((column) => element("div", {},
      element("h3", {}, `${column.label}, in nanoseconds`), note(column.cost_method),
      note("Under each cost is its noise: a 95% interval for its median."), note(column.provenance),
      paragraph(column.cost_refusals, "caveat"),
      ...column.cost_warnings.map((text) => paragraph(`Warning: ${text}`, "caveat")),
      ...column.costs.flatMap(costTable))));
}
