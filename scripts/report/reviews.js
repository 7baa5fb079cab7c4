// What check, advise and triage found, with each finding beside its source.

const MOST_OPEN = 10;

function excerpt({file, first_line: first, lines, marked}) {
  const rows = lines.map((text, i) => element(marked.includes(first + i) ? "mark" : "span", {}, `${text}\n`));
  const pre = element("pre", {className: "numbered"}, ...rows);
  pre.style.counterReset = `line ${first - 1}`;
  return element("div", {}, note(file), pre);
}

function remarkParts({kind, message, excerpts}) {
  return element("div", {className: "remark"},
      element("p", {}, element("b", {}, `${kind}: `), message), element("div", {}, ...excerpts.map(excerpt)));
}

function diffListing(text) {
  const kinds = {"+": "ins", "-": "del"};
  return element("pre", {className: "diff"}, ...text.trimEnd().split("\n").map((each) =>
    element((!/^(\+\+\+|---) /.test(each) && kinds[each[0]]) || "span", {}, `${each}\n`)));
}

function reviewParts({file, remarks, diff, explanation, execution}) {
  return [note(file), ...remarks.map(remarkParts),
    diff && element("h4", {}, "The fix"), diff && diffListing(diff),
    execution && element("h4", {}, execution.title), execution && picture(execution),
    explanation && element("h4", {}, "In detail"), explanation && element("pre", {}, explanation)];
}

const reviewHeading = ({standing, words, command, name, judge, verdict}) => [
  chip(standing, words), " ", element("b", {}, name), " ",
  element("small", {}, [command, judge].filter(Boolean).join(": ")), element("br", {}), verdict];

// A collection has thousands of tests, so each part is made only when it is opened.
function folded(summary, makeParts, isOpen) {
  const made = element("details", {className: "review", open: isOpen}, element("summary", {}, ...summary));
  const fill = () => made.children.length === 1 && made.append(element("div", {}, ...makeParts()));
  made.ontoggle = fill;
  if (isOpen) fill();
  return made;
}

function showReviews() {
  const each = (review, isOpen) => folded(reviewHeading(review), () => reviewParts(review), isOpen);
  const others = data.reviews.filter((review) => !review.is_notable);
  const notable = data.reviews.filter((review) => review.is_notable);
  byId("reviews").hidden = !data.reviews.length;
  byId("reviews").append(element("div", {}, ...notable.map((review, i) => each(review, i < MOST_OPEN)),
      others.length && folded([`${number(others.length)} passed or skipped`],
          () => others.map((review) => each(review, false)), others.length <= MOST_OPEN)));
}
