// A square with a cell for each pair of CPUs.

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

// `describe` gives the caption for the cell under the pointer.
function cpuMatrix(map, layers, summary, describe) {
  const count = map.cpus.length;
  const size = count / (count < MOST_TICKS ? 12 : 26);
  const picture = shape("svg", {role: "img", "aria-label": summary,
    viewBox: [-2.4 * size, -1.6 * size, count + 3 * size, count + 2 * size].join(" ")},
  ...layers, ...ticks(map, size));
  const caption = note(summary);
  picture.onpointermove = picture.onpointerdown = (event) => {
    const {x, y} = new DOMPoint(event.clientX, event.clientY).matrixTransform(picture.getScreenCTM().inverse());
    const isInside = Math.min(x, y) >= 0 && Math.max(x, y) < count;
    caption.textContent = (isInside && describe(Math.floor(y), Math.floor(x))) || summary;
  };
  // A finger leaves as soon as it is lifted.
  picture.onpointerleave = (event) => event.pointerType === "mouse" && (caption.textContent = summary);
  return element("div", {className: count < MOST_TICKS ? "map small" : "map"}, picture, caption);
}
