// A pane keeps what a step is about in view, unless the user has scrolled it elsewhere.
const LEAST_SCALE = 0.91; // at which a picture's text is as large as 12 px beside text of 13
const PIXELS_PER_POINT = 4 / 3;

// Turns a table of packing.py back into nested arrays. Equal parts are the same array.
function unpacker(table) {
  const done = new Map();
  return function unpack(number) {
    if (!Array.isArray(table[number])) return table[number];
    if (!done.has(number)) done.set(number, table[number].map(unpack));
    return done.get(number);
  };
}

const same = (a, b) => a === b || (Array.isArray(a) && a.length === b?.length && a.every((part, i) => same(part, b[i])));

function around(boxes) {
  const [left, top] = ["left", "top"].map((edge) => Math.min(...boxes.map((box) => box[edge])));
  const [right, bottom] = ["right", "bottom"].map((edge) => Math.max(...boxes.map((box) => box[edge])));
  return { left, top, right, bottom };
}

class Pane {
  constructor(element, draw, changed) {
    Object.assign(this, { element, draw, content: undefined, held: false, zoom: null, left: [0, 0] });
    element.addEventListener("scroll", () => {
      if (this.isWhereWeLeftIt()) return;
      this.held = true;
      changed();
    });
  }

  isWhereWeLeftIt() {
    const { scrollLeft, scrollTop, scrollWidth, scrollHeight, clientWidth, clientHeight } = this.element;
    // When a pane grows, the browser scrolls it back, and that is not the user's choice.
    const [left, top] = [Math.min(this.left[0], scrollWidth - clientWidth), Math.min(this.left[1], scrollHeight - clientHeight)];
    return Math.abs(scrollLeft - left) + Math.abs(scrollTop - top) < 2;
  }

  // After a `jump`, the pane follows the run again.
  show(content, jump, force = false) {
    const { element } = this;
    this.held = !jump && (this.held || !this.isWhereWeLeftIt());
    if (force || !same(content, this.content)) {
      const { scrollLeft, scrollTop } = element;
      this.draw(element, (this.content = content));
      this.fit();
      element.scrollTo(scrollLeft, scrollTop);
    }
    if (!this.held) this.follow();
    else if (element.querySelector("[data-focus]") && !this.isLost()) this.held = false;
    this.left = [element.scrollLeft, element.scrollTop];
  }

  // A picture fills the pane, as far as its text can be read.
  fit() {
    const svg = this.element.querySelector(":scope > svg");
    if (!svg?.viewBox.baseVal?.width) return;
    const { width, height } = svg.viewBox.baseVal;
    const unit = (PIXELS_PER_POINT * parseFloat(getComputedStyle(this.element).fontSize)) / 13;
    const room = Math.min(this.element.offsetWidth / width, this.element.offsetHeight / height) * 0.97;
    this.scale = this.zoom ?? Math.min(1.7, Math.max(LEAST_SCALE, room / unit));
    svg.style.width = `${width * unit * this.scale}px`;
    svg.style.height = `${height * unit * this.scale}px`;
  }

  // What the step is about, most important first. In the heap, that is also what variables point to.
  marked() {
    const { element } = this;
    const boxes = (selector) => [...element.querySelectorAll(selector)].map((e) => e.getBoundingClientRect());
    const cells = [...element.querySelectorAll("[data-tag]")].map(({ dataset: { tag } }) =>
      around(boxes(`[data-tag="${tag}"], [data-cell="${tag}"]`)),
    );
    const main = boxes("[data-focus]").slice(0, 1);
    return main.length ? [...main, around([...main, ...boxes("[data-taken], .wpp-running, mark")]), ...cells] : cells;
  }

  // As much of that as the pane can hold.
  focus() {
    const view = this.view();
    const fits = (box) => box.right - box.left <= view.right - view.left && box.bottom - box.top <= view.bottom - view.top;
    const [first, ...others] = this.marked();
    return others.reduce((held, box) => (fits(around([held, box])) ? around([held, box]) : held), first);
  }

  view() {
    const { clientLeft, clientTop, clientWidth, clientHeight } = this.element;
    const { x, y } = this.element.getBoundingClientRect();
    const [left, top] = [x + clientLeft, y + clientTop];
    const note = this.element.querySelector(".wpp-caption")?.offsetHeight ?? 0;
    return { left, top, right: left + clientWidth, bottom: top + clientHeight - note };
  }

  // How far to scroll along one axis: nowhere if it is in view, and otherwise to the middle.
  way(focus, start, end) {
    const view = this.view();
    if (focus[start] >= view[start] - 1 && focus[end] <= view[end] + 1) return 0;
    const spare = Math.max(0, view[end] - view[start] - (focus[end] - focus[start]));
    return focus[start] - view[start] - spare / 2;
  }

  follow() {
    const focus = this.focus();
    if (focus) this.element.scrollBy(this.way(focus, "left", "right"), this.way(focus, "top", "bottom"));
  }

  isLost() {
    const [focus] = this.marked();
    const view = this.view();
    const outside = (start, end) => focus[start] < view[start] - 1 || Math.min(focus[end], focus[start] + 60) > view[end] + 1;
    return Boolean(focus) && (outside("left", "right") || outside("top", "bottom"));
  }
}

const drawHtml = (element, parts) => (element.innerHTML = [parts].flat().join(""));

function drawHeap(element, [view, parts, tags, note]) {
  const picture = `<svg viewBox="${view}" role="img" aria-label="The heap">${parts.join("")}${tags.join("")}</svg>`;
  element.innerHTML = view ? picture : "";
  if (note) element.append(make("p", "wpp-note wpp-caption", note));
}
