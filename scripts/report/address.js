// Keeps the view in the address, so that reloading, Back and a link all give the same one.

const CONTROLS = ["filter", "kind", "order"];
const viewInAddress = () => new URLSearchParams(location.hash.slice(1));
let isTyping = false;
let isLeaving = false;

function addressOf(changes) {
  const view = viewInAddress();
  for (const [key, value] of Object.entries(changes)) value ? view.set(key, value) : view.delete(key);
  return `${location.href.split("#")[0]}${String(view) && "#"}${view}`;
}

function showView() {
  const view = viewInAddress();
  for (const id of CONTROLS) {
    const control = byId(id);
    if (control.value !== (view.get(id) ?? "")) control.value = view.get(id) ?? "";
    if (control.selectedIndex < 0) control.value = "";
  }
  limit = Math.max(PAGE, Number(view.get("rows")) || 0);
  showTests();
  const row = data.rows.find((each) => each.title === view.get("test"));
  row ? showTest(row) : byId("detail").close();
}

// Back undoes a whole word of the filter, and not each letter.
function changeView(changes) {
  const continues = isTyping && "filter" in changes;
  isTyping = "filter" in changes;
  history[continues ? "replaceState" : "pushState"]({isOwn: true}, "", addressOf(changes));
  showView();
}

// A link to a test gets the page without it as the step before, so that Back closes the test.
function adoptAddress() {
  isTyping = isLeaving = false;
  const address = location.href;
  if (viewInAddress().has("test") && !history.state?.isOwn) {
    history.replaceState({isOwn: true}, "", addressOf({test: ""}));
    history.pushState({isOwn: true}, "", address);
  }
  showView();
}

// A dialog tells of its closing late, so two notices can come before the address has changed.
function leaveTest() {
  if (isLeaving || byId("detail").open || !viewInAddress().has("test")) return;
  isLeaving = true;
  history.back();
}

for (const id of CONTROLS) byId(id).oninput = () => changeView({[id]: byId(id).value});
byId("filter").onchange = () => (isTyping = false);
byId("more").onclick = () => changeView({rows: String(4 * limit)});
byId("detail").onclose = leaveTest;
onpopstate = adoptAddress;
adoptAddress();
if (CONTROLS.some((id) => viewInAddress().has(id))) byId("tests").scrollIntoView();
