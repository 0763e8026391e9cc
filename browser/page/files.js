// Copies files between JupyterLite's file browser and a worker, so that `%run` and `--save` work.
import { fromBase64, toBase64 } from "./bytes.js";

const MOST_BYTES = 8 * 2 ** 20;
// Each kernel has its own copy of every file, so those that are only for reading stay out.
const UNCOPIED = /\.(ipynb|pdf|png|jpe?g|gif|webp|mp4|webm)$/i;

export class Mirror {
  #work = Promise.resolve();

  // `put(path, bytes)` changes the worker's copy. A folder's path ends in a slash.
  constructor(contents, put) {
    Object.assign(this, { contents, put });
    contents.fileChanged.connect(this.#changed, this);
    this.#later(() => this.#copy({ path: "", type: "directory" }));
  }

  close() {
    this.contents.fileChanged.disconnect(this.#changed, this);
  }

  // Resolves when the worker has been sent every change so far.
  settled() {
    return this.#work;
  }

  async save(path, bytes) {
    const parts = path.split("/");
    for (let depth = 1; depth < parts.length; depth++) await this.#makeFolder(parts.slice(0, depth).join("/"));
    await this.contents.save(path, { type: "file", format: "base64", content: toBase64(bytes) });
  }

  async #makeFolder(path) {
    const create = () => this.contents.save(path, { type: "directory", format: "json", content: null });
    await this.contents.get(path, { content: false }).catch(create);
  }

  #later(step) {
    this.#work = this.#work.then(step).catch(console.warn);
  }

  #changed(_, { oldValue, newValue }) {
    if (oldValue?.path) this.#later(() => this.#remove(oldValue.path));
    if (newValue?.path) this.#later(() => this.#copy(newValue));
  }

  // Deleting an edited copy brings back the file that was published.
  async #remove(path) {
    this.put(path, null);
    const published = await this.contents.get(path, { content: false }).catch(() => null);
    if (published) await this.#copy(published);
  }

  async #copy({ path, type, size }) {
    if (type === "directory") {
      this.put(`${path}/`, new Uint8Array());
      const { content } = await this.contents.get(path, { content: true });
      await Promise.all(content.map((each) => this.#copy(each)));
    } else if (!UNCOPIED.test(path) && !(size > MOST_BYTES)) {
      const { content, format } = await this.contents.get(path, { content: true });
      const text = format === "json" ? JSON.stringify(content) : content;
      this.put(path, format === "base64" ? fromBase64(content) : new TextEncoder().encode(text));
    }
  }
}
