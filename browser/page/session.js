// One life of a worker: from its download to its death.
import { Mirror } from "./files.js";

export class Session {
  #waiting = null;

  // `publish` gets what the worker shows, and `died` the reason why it can answer no more.
  constructor({ Notification, contents, folder, bytes }, options, publish, died) {
    const notice = Notification.emit("Loading W++…", "in-progress", { autoClose: false, progress: 0 });
    let shown = 0;
    this.isReady = false;
    this.hideNotice = () => Notification.dismiss(notice);
    const hear = {
      progress(share) {
        const percent = Math.min(100, Math.floor(share * 20) * 5);
        const message = percent < 100 ? `Loading W++… ${percent}%` : "Starting W++…";
        if (percent > shown) Notification.update({ id: notice, message, progress: (shown = percent) / 100 });
      },
      ready: () => {
        this.isReady = true;
        this.hideNotice();
      },
      publish: (message) => publish(JSON.parse(message)),
      reply: async (content, files) => {
        for (const [path, data] of files) await this.mirror.save(path, data).catch(console.warn);
        this.#answer({ content: JSON.parse(content) });
      },
      died: (reason) => this.reason ?? (this.end(reason), died(reason)),
    };
    this.worker = new Worker(`${folder}/worker.js`, { type: "module" });
    this.worker.onmessage = ({ data: [kind, ...details] }) => hear[kind](...details);
    this.worker.onerror = (event) => hear.died(event.message ?? "its files could not be loaded");
    this.worker.postMessage(["start", { ...options, bytes }]);
    this.mirror = new Mirror(contents, (path, data) => this.worker.postMessage(["file", path, data]));
  }

  // Gives the `content` of the reply, or the `reason` why there is none.
  async ask(message, stopUrl) {
    await this.mirror.settled();
    if (this.reason) return { reason: this.reason };
    this.worker.postMessage(["request", message, stopUrl]);
    return new Promise((resolve) => (this.#waiting = resolve));
  }

  end(reason) {
    this.reason ??= reason;
    this.worker.terminate();
    this.mirror.close();
    this.hideNotice();
    this.#answer({ reason });
  }

  #answer(outcome) {
    this.#waiting?.(outcome);
    this.#waiting = null;
  }
}
