// One life of a worker: from its download to its death.
import { Mirror } from "./files.js";

const STALL_MS = 15000;
const NOTICE_MS = 500;

export class Session {
  #waiting = null;
  #stall;

  // `publish` gets what the worker shows, and `died` the reason why it can answer no more. `stalled`
  // gets a message when the download stands still, and nothing when it goes on.
  constructor({ Notification, contents, folder, sizes }, options, { publish, died, stalled }) {
    const notice = Notification.emit("Loading W++…", "in-progress", { autoClose: false, progress: 0 });
    let [shown, isStalled] = [0, false];
    this.isReady = false;
    this.started = new Promise((resolve) => (this.settle = resolve));
    // An update that is still on its way would bring a dismissed notice back.
    this.hideNotice = () => setTimeout(() => Notification.dismiss(notice), NOTICE_MS);
    const hasMoved = (isDownloading) => {
      if (isStalled) stalled();
      isStalled = false;
      clearTimeout(this.#stall);
      const complain = () => {
        isStalled = true;
        stalled(`The download of W++ has stopped at ${shown}%: nothing has come for ${STALL_MS / 1000} s.`);
      };
      if (isDownloading) this.#stall = setTimeout(complain, STALL_MS);
    };
    hasMoved(true);
    const hear = {
      progress(share) {
        hasMoved(true);
        const percent = Math.min(100, Math.floor(share * 20) * 5);
        const message = percent < 100 ? `Loading W++… ${percent}%` : "Starting W++…";
        if (percent > shown) Notification.update({ id: notice, message, progress: (shown = percent) / 100 });
      },
      downloaded: () => hasMoved(false),
      ready: () => {
        this.isReady = true;
        this.hideNotice();
        this.settle();
      },
      publish: (message) => publish(JSON.parse(message)),
      reply: async (content, files) => {
        for (const [path, data] of files) await this.mirror.save(path, data).catch(console.warn);
        this.#answer({ content: JSON.parse(content) });
      },
      died: (reason) => {
        this.end(reason);
        died(reason);
      },
    };
    this.worker = new Worker(`${folder}/worker.js`, { type: "module" });
    const receive = (kind, ...details) => this.reason ?? hear[kind](...details);
    this.worker.onmessage = ({ data }) => receive(...data);
    this.worker.onerror = (event) => receive("died", event.message ?? "its files could not be loaded");
    this.worker.postMessage(["start", { ...options, sizes }]);
    this.mirror = new Mirror(contents, (path, data) => this.worker.postMessage(["file", path, data]));
  }

  // Resolves when the worker has started and has the user's files, or has died.
  async prepared() {
    await this.started;
    await this.mirror.settled();
  }

  // Gives the `content` of the reply, or the `reason` why there is none.
  async ask(message, stopUrl) {
    if (this.reason) return { reason: this.reason };
    this.worker.postMessage(["request", message, stopUrl]);
    return new Promise((resolve) => (this.#waiting = resolve));
  }

  end(reason) {
    this.reason ??= reason;
    this.worker.terminate();
    this.mirror.close();
    this.hideNotice();
    clearTimeout(this.#stall);
    this.settle();
    this.#answer({ reason });
  }

  #answer(outcome) {
    this.#waiting?.(outcome);
    this.#waiting = null;
  }
}
