// A saved run: every moment was drawn beforehand, and nothing here evaluates W++.
const run = JSON.parse(document.getElementById("run").textContent);
const unpack = unpacker(run.table);
const end = run.moments.length - 1;
const [screenAt, eventsAt] = [0, 1].map((part) => (at) => unpack(run.moments[at][part]));
const depthAt = (at) => run.moments[at][2];
let position = 0;

function arrive(wanted, message = "") {
  position = Math.max(0, Math.min(end, wanted));
  explorer.show({ position, length: end, more: run.more, tab: run.tab, screen: screenAt(position), message });
  remember();
}

// Browsers refuse to change the address many times a second.
let pending;
function remember() {
  clearTimeout(pending);
  pending = setTimeout(() => history.replaceState(null, "", `#step=${position + 1}`), 300);
}

// With no message, a search that finds nothing goes to the end.
function search(stops, message) {
  const found = run.moments.findIndex((_, at) => at > position && stops(at));
  if (found < 0 && message) arrive(position, message);
  else arrive(found < 0 ? end : found);
}

function until(text) {
  const typed = text.trim().normalize();
  const step = typed.replaceAll(",", "").match(/^step\s*(\d+)$/i);
  if (step) return arrive(step[1] - 1);
  const event = typed.includes("-") ? typed.toUpperCase() : typed.replace(/^line\s*(?=\d+$)/i, "");
  search((at) => eventsAt(at).includes(event), typed ? `No later step has ${typed}.` : `Give a ${UNTIL}.`);
}

const misfitAt = (at) => screenAt(at)[3];
const commands = {
  go: arrive,
  last: () => arrive(end),
  line: () => search((at) => run.lines.includes(at)),
  "line-back": () => arrive(run.lines.findLast((at) => at < position) ?? 0),
  over: () => search((at) => depthAt(at) <= depthAt(position)),
  out: () => search((at) => depthAt(at) < depthAt(position)),
  untyped: () => search((at) => misfitAt(at) && !misfitAt(at - 1), "No later step breaks the typing."),
  until,
};
const explorer = new Explorer(document.body, (command, argument) => commands[command](argument), document);
const openAddress = () => arrive((location.hash.match(/step=(\d+)/)?.[1] ?? 1) - 1);
addEventListener("hashchange", openAddress);
openAddress();
