// Keeps each open document and its stored copy equal, and never asks. JupyterLab's own saving waits
// for minutes, knows nothing of other tabs, and settles a conflict in a dialog that a typed space accepts.
const PAUSE_MS = 400;

export function defineSaving({ contents, Notification, baseUrl }) {
  const documents = new Map(); // by context, which several views can share
  const otherTabs = new BroadcastChannel(`wpp:${baseUrl}`);
  const warn = (message) => Notification.warning(message, { autoClose: false });
  const syncAll = () => documents.forEach((each) => each.sync());

  // Tabs take turns too, where the browser allows it: on HTTPS and on loopback.
  let last = Promise.resolve();
  function inTurn(work) {
    const alone = () => navigator.locks?.request(`wpp:${baseUrl}`, work) ?? work();
    return (last = last.then(alone, alone));
  }

  contents.fileChanged.connect(() => {
    otherTabs.postMessage(null);
    // An upload may have replaced an open file. A renamed one must hear of its name first.
    queueMicrotask(syncAll);
  });
  otherTabs.onmessage = ({ data: warning }) => (warning ? warn(warning) : syncAll());
  document.addEventListener("visibilitychange", syncAll);

  class OpenDocument {
    #timer;
    #failed = false;

    // `clean` is the work as it was last read or written, and `stamp` the time of the stored copy then.
    constructor(context) {
      this.context = context;
      this.stamp = context.contentsModel.last_modified;
      this.clean = this.work();
      context.model.contentChanged.connect(() => {
        clearTimeout(this.#timer);
        this.#timer = setTimeout(() => this.sync(), PAUSE_MS);
      });
      // A new name gives the stored copy a new time, and the last edit may have gone to the old name.
      context.pathChanged.connect(() => inTurn(() => this.#write()));
      // JupyterLab has no hook before a save, so this replaces its method. Its version is pinned.
      context.save = () => this.sync({ always: true });
    }

    content() {
      const { model } = this.context;
      return model.cells ? model.toJSON() : model.toString();
    }

    // What a kernel writes about itself is not worth a stored copy, which would hide what the
    // lecturer publishes later.
    work() {
      const content = this.content();
      if (!content.cells) return content;
      const { language_info, kernelspec, ...metadata } = content.metadata;
      return JSON.stringify([kernelspec?.name, metadata, content.cells], (key, value) => (key === "trusted" ? undefined : value));
    }

    get kind() {
      return this.context.model.cells ? { type: "notebook", format: "json" } : { type: "file", format: "text" };
    }

    stored(content = false) {
      return contents.get(this.context.path, { ...this.kind, content }).catch(() => null);
    }

    sync({ always = false } = {}) {
      return inTurn(() => (this.context.isDisposed ? null : this.#sync(always))).catch((problem) => {
        if (!this.#failed) warn(`${this.context.path} could not be saved: ${problem.message}. Copy your work before you close it.`);
        this.#failed = true;
      });
    }

    async #sync(always) {
      const isNewer = ((await this.stored())?.last_modified ?? this.stamp) !== this.stamp;
      const theirs = isNewer && (await this.stored(true));
      const isEdited = this.work() !== this.clean;
      if (theirs && !isEdited) return this.#follow(theirs);
      if (theirs) await this.#keepApart(theirs);
      if (isEdited || always) await this.#write();
      this.context.model.dirty = this.work() !== this.clean;
    }

    #follow({ content, last_modified }) {
      const { model } = this.context;
      if (model.cells) model.fromJSON(content);
      else model.fromString(content);
      model.sharedModel.clearUndoHistory();
      [this.stamp, this.clean, model.dirty] = [last_modified, this.work(), false];
    }

    async #keepApart({ type, format, content }) {
      const { path } = this.context;
      let [number, copy] = [0, null];
      do copy = path.replace(/(\.[^./]*)?$/, ` (other copy ${++number})$1`);
      while (await contents.get(copy, { content: false }).catch(() => null));
      await contents.save(copy, { type, format, content });
      const warning = `${path} was changed in two places. Both are kept: the earlier one is now ${copy}.`;
      warn(warning);
      otherTabs.postMessage(warning);
    }

    async #write() {
      const [work, content] = [this.work(), this.content()];
      const saved = await contents.save(this.context.path, { ...this.kind, content });
      [this.stamp, this.clean, this.#failed] = [saved.last_modified, work, false];
    }
  }

  const seen = new WeakSet();
  return function saveAsItChanges(_, context) {
    if (seen.has(context)) return;
    seen.add(context);
    context.ready.then(() => documents.set(context, new OpenDocument(context)));
    context.disposed.connect(() => documents.delete(context));
  };
}
