// Saves a document soon after each change. JupyterLab's own autosave waits for minutes, and takes
// a change that is made during a save for saved.
const PAUSE_MS = 400;

const watched = new WeakSet(); // several views can share a document

export function saveAsItChanges(_, context) {
  if (watched.has(context)) return;
  watched.add(context);
  takeTurns(context);
  context.ready.then(() => watch(context));
}

function watch(context) {
  const { model } = context;
  const work = () => JSON.stringify(model.cells ? model.toJSON().cells : model.toString());
  let opened = work();
  let timer;
  const save = () => {
    if (context.isDisposed) return;
    // A kernel writes its version into the notebook. That alone is not worth a saved copy, which
    // would hide what the lecturer publishes later.
    if (opened && work() === opened) return void (model.dirty = false);
    opened = null;
    context.save().catch(console.warn);
  };
  model.contentChanged.connect(() => {
    clearTimeout(timer);
    timer = setTimeout(save, PAUSE_MS);
  });
}

// A Ctrl+S during our save would be told that someone else has changed the file. JupyterLab has no
// hook before a save, so this wraps its method. Its version is pinned, and a test saves twice at once.
function takeTurns(context) {
  const save = context.save.bind(context);
  let last = Promise.resolve();
  context.save = () => (last = last.then(save, save));
}
