// The page's side of a kernel: the queue of requests, Stop, and a new worker if one dies.
//
// The queue is ours because JupyterLite's drops all that waits after an error, with no reply, even
// where the notebook expects the error.
import { fromBase64, toBase64 } from "./bytes.js";
import { Session } from "./session.js";

const STOP_MS = 8000;
const LOST = "What earlier cells defined is forgotten: run them again. The notebook's text is safe.";
const STOPPED = "The cell was stopped while W++ was still loading, so it did not run.";
const isCell = (message) => message.header.msg_type === "execute_request";

export function defineKernel(site) {
  const { lite, Notification, KernelMessage } = site;

  return class Kernel extends lite.BaseKernel {
    #queue = [];
    #current = null; // the request under way
    #latest = null; // background work answers to this one
    #aborted = new WeakSet();
    #stop = null;
    #dismissOffer = null;

    constructor(options, language) {
      super(options);
      this.deliver = options.sendMessage;
      this.options = { language, folder: options.location };
      this.#start();
    }

    dispose() {
      this.#queue = [];
      super.dispose();
      this.#dismissOffer?.();
      this.session.end("the kernel was shut down");
    }

    async handleMessage(message) {
      // Until it has this answer, JupyterLab keeps cells to itself, where Stop cannot reach them.
      if (message.header.msg_type === "kernel_info_request") return this.#answerAtOnce(message, site.infos[this.options.language]);
      this.#queue.push(message);
      if (this.#current) return;
      (async () => {
        while ((this.#current = this.#queue.shift())) await this.#answer(this.#current);
      })();
    }

    interrupt() {
      if (!this.session.isReady) {
        // What stands before these cells is answered only when the loading ends.
        const cells = this.#queue.filter(isCell);
        this.#queue = this.#queue.filter((message) => !isCell(message));
        const first = this.#current && isCell(this.#current) ? this.#current : cells[0];
        for (const cell of cells) this.#answerAtOnce(cell, cell === first ? stoppedEarly() : { status: "aborted" });
      }
      this.#abortCells();
      this.#stop?.();
    }

    #start({ again = false } = {}) {
      this.#dismissOffer?.();
      const publish = ({ buffers, ...message }) => this.#send(this.#latest, { ...message, buffers: buffers.map(fromBase64) });
      const died = (reason) => {
        if (!this.session.isReady) this.#offerToTryAgain(this.#why(reason)[0]);
        else if (!this.#current || !isCell(this.#current)) Notification.error(this.#why(reason).join(" "), { autoClose: false });
      };
      const stalled = (message) => (message ? this.#offerToTryAgain(message) : this.#dismissOffer?.());
      this.session = new Session(site, { ...this.options, again }, { publish, died, stalled });
    }

    #offerToTryAgain(message) {
      this.#dismissOffer?.();
      const callback = () => {
        this.session.end("its download was started again");
        this.#start({ again: true });
      };
      const offer = Notification.error(message, { autoClose: false, actions: [{ label: "Try again", callback }] });
      this.#dismissOffer = () => Notification.dismiss(offer);
    }

    #why(reason) {
      if (!this.session.isReady) return [`W++ could not be started: ${reason}.`, "Check the connection, and try again."];
      return [`The kernel had to be restarted: ${reason}.`, LOST];
    }

    #send(parent, parts) {
      if (this.isDisposed || !parent) return;
      const envelope = { channel: "iopub", session: parent.header.session, parentHeader: parent.header };
      this.deliver(KernelMessage.createMessage({ ...envelope, ...parts }));
    }

    #abortCells() {
      for (const message of this.#queue.filter(isCell)) this.#aborted.add(message);
    }

    async #answer(message) {
      this.#latest = message;
      this.#status(message, "busy");
      const content = this.#aborted.has(message) ? { status: "aborted" } : await this.#reply(message);
      if (isCell(message) && content.status === "error" && message.content.stop_on_error !== false) this.#abortCells();
      this.#conclude(message, content);
      this.#status(message, "idle");
    }

    #answerAtOnce(message, content) {
      this.#status(message, "busy");
      this.#conclude(message, content);
      this.#status(message, "idle");
      if (this.#current) this.#status(this.#current, "busy");
    }

    #status(message, execution_state) {
      this.#send(message, { msgType: "status", content: { execution_state } });
    }

    // The worker shows its own errors. One that is `ours` is shown here.
    #conclude(message, reply) {
      const { ours, ...content } = reply ?? {};
      const { ename, evalue, traceback } = content;
      if (ours && isCell(message)) this.#send(message, { msgType: "error", content: { ename, evalue, traceback } });
      const msgType = message.header.msg_type.replace("_request", "_reply");
      if (reply && msgType.endsWith("_reply")) this.#send(message, { channel: "shell", msgType, content });
    }

    // False if the cell is stopped first. If the download is started again, it waits for that.
    async #waitForWorker(message) {
      if (this.session.reason && isCell(message)) this.#start({ again: !this.session.isReady });
      const stopped = new Promise((resolve) => (this.#stop = isCell(message) ? () => resolve(true) : null));
      for (let session; session !== this.session; ) {
        session = this.session;
        if (await Promise.race([session.prepared(), stopped])) return false;
      }
      return true;
    }

    async #reply(message) {
      if (!(await this.#waitForWorker(message))) return stoppedEarly();
      const { session } = this;
      const stopUrl = isCell(message) ? URL.createObjectURL(new Blob(["running"], { type: "text/plain" })) : null;
      let patience;
      const stop = () => {
        URL.revokeObjectURL(stopUrl);
        patience ??= setTimeout(() => session.end("the cell did not answer to Stop"), STOP_MS);
      };
      this.#stop = stopUrl && stop;
      const text = JSON.stringify({ ...message, buffers: (message.buffers ?? []).map(toBase64) });
      const { content, reason } = await session.ask(text, stopUrl);
      clearTimeout(patience);
      URL.revokeObjectURL(stopUrl);
      this.#stop = null;
      if (!reason) return content;
      if (isCell(message)) this.#abortCells();
      return failure("engine", this.#why(reason));
    }
  };
}

function failure(ename, traceback) {
  return { ours: true, status: "error", execution_count: null, ename, evalue: traceback.join("\n"), traceback };
}

const stoppedEarly = () => failure("interrupted", [STOPPED]);
