// The user's files, as Python sees them. The page keeps them equal to those in its file browser.
const ROOT = "/files";

export class Files {
  #stamps = new Map();

  constructor(FS, folder) {
    this.FS = FS;
    FS.mkdirTree(`${ROOT}/${folder}`);
    FS.chdir(`${ROOT}/${folder}`);
  }

  // With no bytes, the file is removed.
  put(path, bytes) {
    const { FS } = this;
    const full = `${ROOT}/${path}`;
    if (bytes) {
      FS.mkdirTree(full.slice(0, full.lastIndexOf("/")));
      if (path.endsWith("/")) return;
      FS.writeFile(full, bytes);
      FS.utime(full, 0, 0); // so that any later write changes its stamp
      this.#stamps.set(full, this.#stamp(full));
    } else {
      for (const each of this.#all(ROOT)) if (`${each}/`.startsWith(`${full}/`)) FS.unlink(each);
    }
  }

  // The path and the bytes of each that Python has written since the last call.
  written() {
    const changed = this.#all(ROOT).filter((full) => this.#stamps.get(full) !== this.#stamp(full));
    for (const full of changed) this.#stamps.set(full, this.#stamp(full));
    return changed.map((full) => [full.slice(ROOT.length + 1), this.FS.readFile(full)]);
  }

  #stamp(full) {
    const { mtime, size } = this.FS.stat(full);
    return `${mtime.getTime()} ${size}`;
  }

  #all(folder) {
    const { FS } = this;
    const inside = FS.readdir(folder).filter((name) => !name.startsWith(".") && name !== "__pycache__");
    return inside.flatMap((name) => {
      const { mode } = FS.lstat(`${folder}/${name}`);
      return FS.isDir(mode) ? this.#all(`${folder}/${name}`) : FS.isFile(mode) ? [`${folder}/${name}`] : [];
    });
  }
}
