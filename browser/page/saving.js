// Saves a document soon after each change. JupyterLab's own autosave waits for minutes, and takes
// a change that is made during a save for saved.
const PAUSE_MS = 400;

export function saveAsItChanges(widget, context) {
  let timer;
  let saving = Promise.resolve();
  const save = () => (saving = saving.then(() => context.isDisposed || context.save()).catch(console.warn));
  const changed = () => {
    clearTimeout(timer);
    timer = setTimeout(save, PAUSE_MS);
  };
  context.ready.then(() => context.model.contentChanged.connect(changed, widget));
}
