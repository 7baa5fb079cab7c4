// Which pairs of CPUs have met: a matrix for each host.

const MOST_MAPS = 12;
const MOST_TICKS = 8;

// Each cell is [row, column, width].
const cellsPath = (className, cells) => shape("path", {class: className,
  d: cells.map(([row, column, width]) => `M${column} ${row}h${width}v1h${-width}z`).join("")});

function groupLines({cpus, groups}) {
  let edge = 0;
  const lines = groups.slice(0, -1).map((size) => `M${(edge += size)} 0V${cpus.length}M0 ${edge}H${cpus.length}`);
  return shape("path", {class: "groups", d: lines.join("")});
}

function ticks({cpus}, size) {
  const step = Math.ceil(cpus.length / MOST_TICKS);
  const label = (x, y, cpu) => shape("text", {x, y, style: `font-size: ${size}px`}, String(cpu));
  return cpus.flatMap((cpu, i) => (i % step ? [] :
    [label(i + 0.5, -0.5 * size, cpu), label(-1.2 * size, i + 0.5 + 0.35 * size, cpu)]));
}

function describeCell({cpus, unmet, failed}, row, column) {
  const failure = failed.find((each) => each[0] === row && each[1] === column);
  const isUnmet = unmet.some(([own, first, width]) => own === row && column >= first && column < first + width);
  const which = row === column ? `CPU ${cpus[row]}` : `CPUs ${cpus[row]} and ${cpus[column]}`;
  if (failure) return `${which}: ${number(failure[2])} violations`;
  return row === column ? which : `${which}: ${isUnmet ? "not met" : "met"}`;
}

function coverageMap(map, label) {
  const count = map.cpus.length;
  const size = count / (count < MOST_TICKS ? 12 : 26);
  const summary = `${number(map.met)} of ${number(map.pairs)} pairs met`;
  const cells = cellsPath("met", map.cpus.map((_, row) => [row, 0, count]));
  // On a large machine one cell is too small to see, so failures have an outline too.
  const picture = shape("svg", {role: "img", "aria-label": summary,
    viewBox: [-2.4 * size, -1.6 * size, count + 3 * size, count + 2 * size].join(" ")},
  cells, cellsPath("self", map.cpus.map((_, i) => [i, i, 1])), cellsPath("unmet", map.unmet), groupLines(map),
  cellsPath("failed", map.failed.map(([row, column]) => [row, column, 1])), ...ticks(map, size));
  const caption = note(summary);
  picture.onpointermove = (event) => {
    const {x, y} = new DOMPoint(event.clientX, event.clientY).matrixTransform(picture.getScreenCTM().inverse());
    const isInside = Math.min(x, y) >= 0 && Math.max(x, y) < count;
    caption.textContent = isInside ? describeCell(map, Math.floor(y), Math.floor(x)) : summary;
  };
  picture.onpointerleave = () => (caption.textContent = summary);
  return element("div", {className: count < MOST_TICKS ? "map small" : "map"},
      element("h3", {}, label), picture, caption);
}

function showCoverage() {
  const maps = data.columns.flatMap((column) => column.maps.filter((map) => map.pairs > 0).map((map) =>
    [map, data.columns.length > 1 ? `${column.label}: ${map.host}` : map.host]));
  byId("coverage").hidden = !maps.length;
  byId("coverage").append(element("div", {},
      element("div", {className: "maps"}, ...maps.slice(0, MOST_MAPS).map((each) => coverageMap(...each))),
      maps.length > MOST_MAPS && note(`${number(maps.length - MOST_MAPS)} more hosts are not drawn.`)));
}
