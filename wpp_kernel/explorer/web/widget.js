// A live run: the kernel draws each moment when it is asked for. The way to the kernel and back
// takes 40 ms even on one machine, so the steps on either side are fetched before they are wanted.
const GRACE_MS = 1500;
const NEAR = [0, 1, 2, 3, 4, 5, 6, -1, -2, -3];
// Each explorer has a copy of this module to itself.
const views = new Set();
let gone = false;

// After a restart nothing would answer. Without the explorer, the static table shows again.
function initialize({ model }) {
  const { kernel } = model.widget_manager ?? {};
  function giveUp() {
    gone = true;
    for (const explorer of views) {
      explorer.close();
      explorer.root.remove();
    }
  }
  kernel?.statusChanged?.connect((_, status) => /restarting|dead/.test(status) && giveUp());
  kernel?.disposed?.connect(giveUp);
}

function render({ model, el }) {
  if (gone) return;
  let near = new Map(); // by position: its screen, or null while that is on its way
  let last = null; // the kernel's latest update
  let waiting = false;

  function ask(command, argument, tab) {
    const screen = command === "go" && !waiting && tab === last.tab && near.get(argument);
    if (screen) return show({ ...last, position: argument, screen, message: "" });
    model.send({ command, argument, tab, position: waiting ? null : explorer.now.position });
    waiting = true;
  }

  function show(update) {
    explorer.show(update);
    requestAnimationFrame(() => setTimeout(fetchNear));
  }

  function fetchNear() {
    if (waiting || gone) return;
    const { position } = explorer.now;
    const wanted = NEAR.map((distance) => position + distance);
    const missing = wanted.filter((each) => !near.has(each));
    near = new Map(wanted.map((each) => [each, near.get(each) ?? null]));
    model.send({ command: "near", argument: missing, tab: last.tab, position });
  }

  function receive(update) {
    const unpack = unpacker(update.table);
    if (update.near) {
      if (update.tab === last.tab) for (const [position, screen] of update.near) near.set(position, unpack(screen));
    } else if (update.table) {
      const holds = update.tab === last?.tab && update.length === last.length;
      [last, waiting] = [{ ...update, screen: unpack(update.screen) }, false];
      near = new Map([...near].filter(([, screen]) => holds && screen)).set(last.position, last.screen);
      show(last);
    } else explorer.show(update);
  }

  const explorer = new Explorer(el, ask);
  model.on("msg:custom", receive);
  receive(model.get("first"));
  model.send({ command: "show" }); // the kernel may be further on, if the page was reloaded
  waiting = true;
  views.add(explorer);
  return () => {
    explorer.close();
    model.off("msg:custom", receive);
    views.delete(explorer);
    // Moving a cell also removes its view, and then makes another.
    setTimeout(() => views.size === 0 && !gone && model.send({ command: "close" }), GRACE_MS);
  };
}

export default { initialize, render };
