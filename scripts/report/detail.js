// One test: its histogram, the execution behind its condition, and its source beside its assembly.

function histogram(states) {
  const longest = Math.log(3 * Math.max(1, ...states.map((row) => row.count)));
  return element("div", {className: "histogram"}, ...states.flatMap((row) => {
    const bar = element("div", {className: `bar ${row.kind}`});
    bar.style.width = row.count ? `${100 * Math.log(3 * row.count) / longest}%` : "0";
    return [element("code", {}, `${row.is_marked ? "*" : " "} ${row.state}`),
      element("span", {className: "count"}, row.count_text),
      element("span", {className: "count"}, row.share), element("span", {}, row.verdict),
      element("div", {}, bar)];
  }));
}

function picture({title, left, width, height, boxes, arrows, labels}) {
  const text = (x, y, words, kind) => shape("text", {x, y: y + 4, class: kind}, words);
  const svg = shape("svg", {"viewBox": `${left} 0 ${width} ${height}`, "role": "img", "aria-label": title},
      ...boxes.flatMap(({lines, ...box}) => [shape("rect", {...box, rx: 3}),
        ...lines.map((words, i) => text(box.x + box.width / 2,
            box.y + box.height / 2 + 15 * (i - (lines.length - 1) / 2), words, ""))]),
      ...arrows.flatMap(({points, head, kind}) => [shape("polyline", {points, class: kind}),
        shape("polygon", {points: head, class: kind})]),
      ...labels.map((label) => text(label.x, label.y, label.text, `label ${label.kind}`)));
  // It shrinks only as far as it can still be read.
  Object.assign(svg.style, {maxWidth: `${1.1 * width}px`, minWidth: `${0.7 * width}px`});
  return scrolling(svg);
}

// The execution cites the source by its lines.
function listing(title, text, className) {
  const lines = text.trimEnd().split("\n").map((each) => element("span", {}, `${each}\n`));
  return text && element("div", {}, element("h4", {}, title), element("pre", {className}, ...lines));
}

function rerunParts({rerun, detail}) {
  const test = detail.source && download("Download the test", detail.download, detail.source);
  const links = element("p", {className: "controls"}, test,
      rerun && download("Download the result", rerun.name, rerun.result));
  if (!rerun) return [links];
  return [element("section", {className: "rerun"}, element("h4", {}, "Run it again"), links,
      ...rerun.facts.map(({label, text}) => copyable(label, text)))];
}

function resultParts(result, column) {
  const {states, extent, notes, execution, source, assembly, arch} = result.detail;
  return [element("h3", {}, `${column.label}: `, chip(result.standing, result.words)),
    note(states.length ? `${column.machine}. ${extent}. The bars are on a log scale.` : column.machine),
    histogram(states), ...notes.map((text) => paragraph(text, "caveat")), ...rerunParts(result),
    execution && element("h4", {}, "The execution behind the condition"),
    execution && paragraph(execution.title), execution?.boxes.length && picture(execution),
    element("div", {className: "side-by-side"},
        listing("Source", source, "numbered"), listing(`Assembly for ${arch}`, assembly, ""))];
}

function showTest(row) {
  const first = row.results.find((result) => result);
  const {doc, credit, condition} = first.detail;
  const terms = data.terms.filter((term) => term.words !== "triangular race" || /triangular/.test(doc));
  byId("detail").lastElementChild.replaceChildren(element("div", {},
      element("h2", {}, row.title), paragraph(doc), note([credit, first.file].filter(Boolean).join(" · ")),
      condition && element("p", {}, element("code", {}, `* ${condition}`)),
      ...row.results.flatMap((result, i) => (result ? resultParts(result, data.columns[i]) : [])),
      element("h4", {}, "What the words mean"),
      element("ul", {className: "note"}, ...terms.map(({words, meaning}) =>
        element("li", {}, element("b", {}, words), ` ${meaning}`)))));
  if (!byId("detail").open) byId("detail").showModal();
  byId("detail").scrollTop = 0;
}
