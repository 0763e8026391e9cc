// The screen and its controls. `ask(command, argument, tab)` leads to a call of `show`.
const UNTIL = "line, rule, variable or @cell";
const PLAY_MS = 600;
const TABS = {
  heap: ["Heap", "The cells, and the pointers between them"],
  step: ["This step", "The derivation of this step"],
  types: ["Types now", "Σ, and why what remains to be run is typed"],
  program: ["Program", "The typing derivation of the whole program"],
  cases: ["Cases", "The decision trees"],
};
// Each control: its label, its key, and what it does.
const CONTROLS = [
  ["First", "Home", "Go to the first step"],
  ["Line back", "ArrowUp", "Go back to the start of a line"],
  ["Back", "ArrowLeft", "Go back one step"],
  ["Forward", "ArrowRight", "Go forward one step"],
  ["Next line", "ArrowDown", "Go on to the next line"],
  ["Last", "End", "Go to the end of the run"],
  ["Play", "P", "Play or pause"],
  ["Over", "O", "Step over the call that starts here"],
  ["Out", "U", "Step out of the running call"],
];
const EXPAND = `<svg viewBox="0 0 12 12" width="1em" height="1em" fill="none" stroke="currentColor" stroke-width="1.5">
  <path d="M1 4V1H4M8 1H11V4M11 8V11H8M4 11H1V8"/></svg>`;
const TALL_HEAP = 185; // points
const NARROW_HEAP = 1.5; // width over height, below which more of it shows beside the code
const button = (label, tip, text = label) => `<button data-do="${label}" title="${tip}" aria-label="${label}">${text}</button>`;
const SKELETON = `
  <div class="wpp-row">
    ${CONTROLS.map(([label, key, tip]) => button(label, `${tip} (${key.replace("Arrow", "")})`)).join("")}
    <input class="wpp-until" aria-label="Run until" placeholder="Run until ${UNTIL}">
    ${button("Go", "Run until that line, rule or change")}
    ${button("Full screen", "Full screen (F)", EXPAND)}
  </div>
  <div class="wpp-row">
    <span class="wpp-status"></span>
    <input type="range" min="1" aria-label="Step">
    <span class="wpp-message" role="status"></span>
    <span class="wpp-verdict"></span>
    ${button("Until untyped", "Run until a configuration is not typed")}
  </div>
  <div class="wpp-rule" aria-live="polite">
    <div><span class="wpp-badge"></span><code class="wpp-instance"></code></div>
    <div class="wpp-sentence"></div>
    <code class="wpp-command"></code>
  </div>
  <div class="wpp-panes">
    <div class="wpp-source"></div>
    <div class="wpp-stack"></div>
    <div class="wpp-pictures">
      <div class="wpp-row" role="tablist">
        ${Object.entries(TABS).map(([tab, [title, tip]]) => `<button role="tab" data-tab="${tab}" title="${tip}">${title}</button>`).join("")}
        <span class="wpp-spring"></span>
        ${button("Follow", "Bring what this step is about back into view")}
        ${button("Zoom out", "Zoom out (-)", "−")}${button("Fit", "Fit the pane")}${button("Zoom in", "Zoom in (+)", "+")}
      </div>
      ${Object.keys(TABS).map((tab) => `<div class="wpp-picture wpp-${tab}" role="tabpanel" hidden></div>`).join("")}
      <svg class="wpp-inset" role="img" aria-label="The cell that changes"></svg>
    </div>
  </div>`;

class Explorer {
  constructor(parent, ask, keyboard = null) {
    this.root = make("div", "wpp-explorer tex2jax_ignore mathjax_ignore");
    this.root.innerHTML = SKELETON;
    this.root.tabIndex = 0;
    parent.append(this.root);
    Object.assign(this, { ask, now: null, tab: null, wanted: null, jump: true, timer: null, busy: false });
    this.opened = new Set();
    this.toggled = new Set();
    this.slider = this.root.querySelector("[type=range]");
    const draws = {
      source: drawHtml,
      stack: (element, frames) => this.drawStack(element, frames),
      heap: drawHeap,
      step: (element, content) => this.drawStep(element, content),
      types: (element, content) => this.drawTypes(element, content),
      program: drawHtml,
      cases: drawHtml,
    };
    const pane = ([name, draw]) => [name, new Pane(this.part(name), draw, () => this.offerToFollow())];
    this.panes = Object.fromEntries(Object.entries(draws).map(pane));
    this.listen(keyboard ?? this.root);
  }

  part(name) {
    return this.root.querySelector(`.wpp-${name}`);
  }

  control(label) {
    return this.root.querySelector(`[data-do="${label}"]`);
  }

  listen(keyboard) {
    const { root } = this;
    root.addEventListener("click", ({ target }) => {
      const { do: label, tab } = target.closest("button")?.dataset ?? {};
      if (label) this.press(label);
      if (tab) this.open(tab);
      const cell = target.closest("[data-to]")?.dataset.to;
      if (cell) this.reveal(cell);
    });
    root.addEventListener("pointerover", ({ target }) => this.light(target.closest("[data-to]")?.dataset.to));
    root.addEventListener("toggle", ({ target }) => this.opened[target.open ? "add" : "delete"](target.dataset.depth), true);
    this.slider.oninput = () => this.go(this.slider.value - 1, true);
    keyboard.addEventListener("keydown", (event) => {
      // JupyterLab gets Shift-Enter and its like. It would take a plain letter for a command.
      if (event.altKey || event.ctrlKey || event.metaKey || (event.shiftKey && event.key === "Enter")) return;
      if (event.key !== "Escape") event.stopPropagation();
      const key = event.key?.length === 1 ? event.key.toUpperCase() : event.key;
      const keys = { F: "Full screen", "+": "Zoom in", "=": "Zoom in", "-": "Zoom out" };
      let label = CONTROLS.find((control) => control[1] === key)?.[0] ?? keys[key];
      if (event.target === this.part("until")) label = key === "Enter" && "Go";
      if (!label) return;
      event.preventDefault();
      this.press(label);
    });
    this.observer = new ResizeObserver(() => this.refit());
    this.observer.observe(this.part("panes"));
  }

  close() {
    this.pause();
    clearTimeout(this.patience);
    this.observer.disconnect();
  }

  press(label) {
    const position = this.wanted ?? this.now.position;
    const zoom = (by) => () => {
      const pane = this.panes[this.tab];
      pane.zoom = by && Math.min(4, Math.max(0.2, (pane.zoom ?? pane.scale ?? 1) * by));
      pane.element.style.setProperty("--zoom", pane.zoom ?? 1);
      this.refit();
    };
    const still = {
      Follow: () => this.draw(true),
      "Zoom in": zoom(1.2),
      "Zoom out": zoom(1 / 1.2),
      Fit: zoom(null),
      "Full screen": () => (document.fullscreenElement ? document.exitFullscreen() : this.root.requestFullscreen()),
    };
    if (still[label]) return still[label]();
    const playing = this.timer !== null || this.busy;
    this.pause();
    const moves = {
      First: () => this.go(0, true),
      Back: () => this.go(position - 1),
      Forward: () => this.go(position + 1),
      "Line back": () => this.request("line-back"),
      "Next line": () => this.request("line"),
      Last: () => this.request("last", null, true),
      Over: () => this.request("over"),
      Out: () => this.request("out"),
      Go: () => this.request("until", this.part("until").value, true),
      "Until untyped": () => this.request("untyped", null, true),
      Play: () => (playing ? this.go(position) : this.play()),
    };
    moves[label]();
  }

  play() {
    const tick = () => (this.now.position < this.now.length ? this.go(this.now.position + 1) : this.pause());
    this.timer = setInterval(tick, PLAY_MS);
    this.control("Play").textContent = "Pause";
    tick();
  }

  pause() {
    clearInterval(this.timer);
    this.timer = null;
    this.control("Play").textContent = "Play";
  }

  // One move is under way at a time. Of those made meanwhile, only the last is asked for.
  go(position, jump = false) {
    const waiting = this.wanted !== null;
    this.wanted = Math.max(0, position);
    this.jump ||= jump;
    if (!waiting) this.request("go", (this.asked = this.wanted), jump);
  }

  request(command, argument = null, jump = false) {
    this.jump ||= jump;
    if (command !== "go") this.wanted = null;
    clearTimeout(this.patience);
    this.patience = setTimeout(() => (this.part("message").textContent = "Waiting for the kernel…"), 700);
    this.ask(command, argument, this.tab);
  }

  open(tab) {
    this.tab = tab;
    this.go(this.wanted ?? this.now.position);
  }

  show(update) {
    clearTimeout(this.patience);
    this.busy = Boolean(update.busy);
    this.part("message").textContent = update.message;
    this.control("Play").textContent = this.busy || this.timer !== null ? "Pause" : "Play";
    const next = this.wanted === this.asked ? null : this.wanted;
    this.wanted = null;
    if (update.screen) {
      if (this.tab === null) this.settle(update);
      this.now = update;
      this.draw(this.jump, next !== null);
      this.jump = false;
    }
    if (next !== null) this.go(next);
  }

  // The first picture decides how the panes are arranged, once and for all.
  settle({ tab, screen }) {
    const [, , width, height] = screen[4][0][0].split(" ").map(Number);
    const shape = width < NARROW_HEAP * height ? "narrow-heap" : "tall-heap";
    this.root.dataset.about = height > TALL_HEAP ? shape : tab;
    this.tab = tab;
  }

  draw(jump, sliding = false) {
    const { position, length, more, screen } = this.now;
    const [[rule, instance, sentence, command], source, stack, misfit, pictures] = screen;
    const steps = `${length.toLocaleString("en")}${position < length ? "+".repeat(more) : length === 1 ? " step" : " steps"}`;
    const status = position < length ? `Step ${(position + 1).toLocaleString("en")} of ${steps}` : `The end, after ${steps}`;
    this.part("status").textContent = status;
    this.slider.max = length + 1;
    if (!sliding) this.slider.value = position + 1;
    this.slider.setAttribute("aria-valuetext", status);
    this.part("badge").textContent = rule;
    this.part("badge").dataset.kind = position < length ? "step" : rule === "done" ? "done" : "failed";
    for (const [name, html] of Object.entries({ instance, sentence, command })) this.part(name).innerHTML = html;
    const verdict = this.part("verdict");
    verdict.textContent = misfit === null ? "unchecked" : misfit ? "✗ not typed" : "✓ typed";
    verdict.dataset.kind = misfit ? "failed" : misfit === null ? "" : "done";
    this.control("Until untyped").disabled = misfit === null;
    if (misfit && !this.now.message) this.part("message").innerHTML = misfit;
    this.panes.source.show(source, jump);
    this.panes.stack.show(stack, jump);
    Object.keys(TABS).forEach((tab, index) => {
      const chosen = tab === this.tab;
      this.root.querySelector(`[data-tab=${tab}]`).setAttribute("aria-selected", chosen);
      this.part(tab).hidden = !chosen;
      const content = tab === "types" && pictures[index] ? [misfit, ...pictures[index]] : pictures[index];
      if (chosen && content !== null) this.panes[tab].show(content, jump);
    });
    this.offerToFollow();
  }

  refit() {
    if (!this.now) return;
    // A short program is set as large as its pane allows.
    const source = this.part("source");
    const em = parseFloat(getComputedStyle(this.root).fontSize);
    [1.35, 1.2, 1.08, 0.93].find((size) => {
      source.style.fontSize = `${size}em`;
      const wraps = [...source.querySelectorAll(".wpp-line")].some((line) => line.offsetHeight > 2 * size * em);
      return source.scrollHeight <= source.clientHeight && !(wraps && size > 1.1);
    });
    for (const pane of this.shownPanes()) pane.show(pane.content, false, true);
    this.offerToFollow();
  }

  shownPanes() {
    return ["source", "stack", this.tab].map((name) => this.panes[name]).filter((pane) => pane.content !== undefined);
  }

  // If the cell that changes is not in view, a copy of it is.
  offerToFollow() {
    const lost = this.shownPanes().filter((pane) => pane.isLost());
    this.control("Follow").style.visibility = lost.length ? "visible" : "hidden";
    const inset = this.part("inset");
    const card = this.now.screen[4][0][1].find((part) => /^<g[^>]* data-focus/.test(part));
    const needed = card && (this.tab !== "heap" || lost.includes(this.panes.heap));
    inset.innerHTML = needed ? card : "";
    inset.style.display = needed ? "block" : "none";
    if (!needed) return;
    const { x, y, width, height } = inset.getBBox();
    inset.setAttribute("viewBox", `${x - 4} ${y - 4} ${width + 8} ${height + 8}`);
    inset.style.width = `${(width + 8) / 9.75}em`;
  }

  light(cell) {
    for (const lit of this.root.querySelectorAll(".wpp-lit")) lit.classList.remove("wpp-lit");
    for (const each of this.root.querySelectorAll(`[data-cell="${cell}"]`)) each.classList.add("wpp-lit");
  }

  reveal(cell) {
    const { heap } = this.panes;
    const box = heap.element.querySelector(`[data-cell="${cell}"]`)?.getBoundingClientRect();
    if (box && this.tab === "heap") heap.element.scrollBy(heap.way(box, "left", "right"), heap.way(box, "top", "bottom"));
  }

  drawStack(element, frames) {
    drawHtml(element, frames);
    for (const frame of element.querySelectorAll("details")) frame.open = this.opened.has(frame.dataset.depth);
  }

  proof(tab, root) {
    const pane = this.panes[tab];
    return setProof(root, this.toggled, () => {
      pane.held = true;
      pane.show(pane.content, false, true);
    });
  }

  drawStep(element, [root, note]) {
    element.replaceChildren(root ? this.proof("step", root) : "", make("p", "wpp-note", note));
    element.querySelector(".wpp-conclusion")?.classList.add("wpp-redex");
    element.querySelector(".wpp-conclusion")?.setAttribute("data-focus", "");
  }

  drawTypes(element, [misfit, sigma, command, value]) {
    if (misfit === null) return element.replaceChildren(make("p", "wpp-note", "An unchecked run has no Γ and no Σ."));
    const typed = "✓ After this step, each frame's command is well formed, and each value fits Γ or Σ.";
    element.innerHTML = `<p class="wpp-${misfit ? "wrong" : "note"}">${misfit ? `✗ ${misfit}` : typed}</p>`;
    element.insertAdjacentHTML("beforeend", `<p class="wpp-sigma"><code>Σ = ${sigma}</code></p>`);
    for (const root of [value, command]) if (root) element.append(this.proof("types", root));
  }
}
