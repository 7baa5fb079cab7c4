// Which pairs of CPUs have met: a matrix for each host.

const MOST_MAPS = 12;

function describeCell({cpus, unmet, failed}, row, column) {
  const failure = failed.find((each) => each[0] === row && each[1] === column);
  const isUnmet = unmet.some(([own, first, width]) => own === row && column >= first && column < first + width);
  const which = row === column ? `CPU ${cpus[row]}` : `CPUs ${cpus[row]} and ${cpus[column]}`;
  if (failure) return `${which}: ${number(failure[2])} violations`;
  return row === column ? which : `${which}: ${isUnmet ? "not met" : "met"}`;
}

function coverageMap(map, label) {
  // On a large machine one cell is too small to see, so failures have an outline too.
  const layers = [cellsPath("met", map.cpus.map((_, row) => [row, 0, map.cpus.length])),
    cellsPath("self", map.cpus.map((_, i) => [i, i, 1])), cellsPath("unmet", map.unmet), groupLines(map),
    cellsPath("failed", map.failed.map(([row, column]) => [row, column, 1]))];
  const made = cpuMatrix(map, layers, `${number(map.met)} of ${number(map.pairs)} pairs met`,
      (row, column) => describeCell(map, row, column));
  made.prepend(element("h3", {}, label));
  return made;
}

function showCoverage() {
  const maps = data.columns.flatMap((column) => column.maps.filter((map) => map.pairs > 0).map((map) =>
    [map, data.columns.length > 1 ? `${column.label}: ${map.host}` : map.host]));
  byId("coverage").hidden = !maps.length;
  byId("coverage").append(element("div", {},
      element("div", {className: "maps"}, ...maps.slice(0, MOST_MAPS).map((each) => coverageMap(...each))),
      maps.length > MOST_MAPS && note(`${number(maps.length - MOST_MAPS)} more hosts are not drawn.`)));
}
