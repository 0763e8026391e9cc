// Moves between moments that were drawn beforehand. It evaluates no W++.
"use strict";

const byId = (id) => document.getElementById(id);
const pane = (name) => document.querySelector(`.wpp-${name}`);
const run = JSON.parse(byId("run").textContent);
const end = run.moments.length - 1;
const shown = {};
let position = 0;
let timer = null;

function show(wanted) {
  position = Math.max(0, Math.min(end, wanted));
  run.moments[position].panes.forEach((content, index) => {
    const name = run.names[index];
    if (shown[name] === content || pane(name).hidden) return;
    shown[name] = content;
    pane(name).innerHTML = run.contents[content].map((line) => run.lines[line]).join("\n");
  });
  byId("slider").value = position;
  pane("message").textContent = "";
}

function go(wanted) {
  clearInterval(timer);
  timer = null;
  byId("Play").textContent = "Play";
  show(wanted);
}

function playOrPause() {
  if (timer !== null) return go(position);
  const tick = () => (position + 1 >= end ? go : show)(position + 1);
  byId("Play").textContent = "Pause";
  timer = setInterval(tick, 600);
  tick();
}

function next(test) {
  return run.moments.findIndex((moment, index) => index > position && test(moment));
}

function leave(levels) {
  const found = next((moment) => moment.depth <= run.moments[position].depth - levels);
  go(found < 0 ? end : found);
}

function until() {
  const typed = byId("until").value.trim().normalize();
  const step = typed.replaceAll(",", "").match(/^step\s*(\d+)$/i);
  if (step) return go(step[1] - 1);
  const text = typed.replace(/^line\s*(?=\d+$)/i, "");
  const found = next((moment) => moment.events.includes(text.includes("-") ? text.toUpperCase() : text));
  go(found < 0 ? position : found);
  if (found < 0) {
    pane("message").textContent = typed ? `No later step has ${typed}.` : `Give a ${byId("until").placeholder}.`;
  }
}

function openTab(chosen) {
  for (const tab of document.querySelectorAll("[role=tab]")) {
    tab.setAttribute("aria-selected", tab === chosen);
    pane(tab.dataset.pane).hidden = tab !== chosen;
  }
  show(position);
}

const actions = {
  First: () => go(0),
  Back: () => go(position - 1),
  Forward: () => go(position + 1),
  Last: () => go(end),
  Play: playOrPause,
  Over: () => leave(0),
  Out: () => leave(1),
  Go: until,
};
const keys = { ArrowLeft: "Back", ArrowRight: "Forward", Home: "First", End: "Last" };

for (const [id, action] of Object.entries(actions)) byId(id).onclick = action;
for (const tab of document.querySelectorAll("[role=tab]")) tab.onclick = () => openTab(tab);
byId("slider").max = end;
byId("slider").oninput = (event) => go(Number(event.target.value));
byId("until").onkeydown = (event) => { if (event.key === "Enter") until(); };
document.onkeydown = (event) => {
  if (event.target.tagName === "INPUT" || event.altKey || event.metaKey || !keys[event.key]) return;
  event.preventDefault();
  actions[keys[event.key]]();
};
openTab(document.querySelector("[role=tab]"));
