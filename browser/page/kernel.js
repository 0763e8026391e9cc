// The page's side of a kernel: the queue of requests, Stop, and a new worker if one dies.
//
// The queue is ours because JupyterLite's drops all that waits after an error, with no reply, even
// where the notebook expects the error.
import { fromBase64, toBase64 } from "./bytes.js";
import { Session } from "./session.js";

const STOP_MS = 8000;
const LOST = "What earlier cells defined is forgotten: run them again. The notebook's text is safe.";
const isCell = (message) => message.header.msg_type === "execute_request";

export function defineKernel(site) {
  const { lite, Notification, KernelMessage } = site;

  return class Kernel extends lite.BaseKernel {
    #queue = [];
    #current = null; // the request under way
    #latest = null; // background work answers to this one
    #aborted = new WeakSet();
    #stop = null;
    #postponed = []; // JupyterLab asks for a kernel's info only once, so it must get an answer

    constructor(options, language) {
      super(options);
      this.deliver = options.sendMessage;
      this.options = { language, folder: options.location };
      this.#start();
    }

    dispose() {
      this.#queue = [];
      super.dispose();
      this.session.end("the kernel was shut down");
    }

    async handleMessage(message) {
      this.#queue.push(message);
      if (this.#current) return;
      (async () => {
        while ((this.#current = this.#queue.shift())) await this.#answer(this.#current);
      })();
    }

    interrupt() {
      this.#abortCells();
      this.#stop?.();
    }

    #start() {
      const publish = ({ buffers, ...message }) => this.#send(this.#latest, { ...message, buffers: buffers.map(fromBase64) });
      const died = (reason) => {
        if (!this.#current || !isCell(this.#current)) Notification.error(this.#why(reason).join(" "), { autoClose: false });
      };
      this.session = new Session(site, this.options, publish, died);
      this.#queue.push(...this.#postponed.splice(0));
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
      this.#send(message, { msgType: "status", content: { execution_state: "busy" } });
      const content = this.#aborted.has(message) ? { status: "aborted" } : await this.#reply(message);
      if (isCell(message) && content.status === "error" && message.content.stop_on_error !== false) this.#abortCells();
      const msgType = message.header.msg_type.replace("_request", "_reply");
      if (content && msgType.endsWith("_reply")) this.#send(message, { channel: "shell", msgType, content });
      this.#send(message, { msgType: "status", content: { execution_state: "idle" } });
    }

    async #reply(message) {
      if (this.session.reason && isCell(message)) this.#start();
      const { session } = this;
      const stopUrl = isCell(message) ? URL.createObjectURL(new Blob(["running"], { type: "text/plain" })) : null;
      let patience;
      this.#stop = () => {
        URL.revokeObjectURL(stopUrl);
        if (session.isReady) patience ??= setTimeout(() => session.end("the cell did not answer to Stop"), STOP_MS);
      };
      const text = JSON.stringify({ ...message, buffers: (message.buffers ?? []).map(toBase64) });
      const { content, reason } = await session.ask(text, stopUrl);
      clearTimeout(patience);
      URL.revokeObjectURL(stopUrl);
      this.#stop = null;
      if (!reason) return content;
      if (message.header.msg_type === "kernel_info_request") return void this.#postponed.push(message);
      const traceback = this.#why(reason);
      const failure = { ename: "engine", evalue: traceback.join("\n"), traceback };
      if (isCell(message)) {
        this.#send(message, { msgType: "error", content: failure });
        this.#abortCells();
      }
      return { status: "error", execution_count: null, ...failure };
    }
  };
}
