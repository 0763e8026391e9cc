// Signals for a Python that has no threads, on a page that may have no SharedArrayBuffer.
//
// Pyodide reads `buffer[0]` of what `setInterruptBuffer` was given, every few instructions, and
// raises that signal. It expects a typed array. A getter in its place makes a clock, which is not
// promised to work: so Pyodide is pinned, and the tests of Stop and of time limits cover this.
const SIGINT = 2;
const SIGALRM = 14;
const TICK_MS = 50;

// A busy worker gets no messages. But it can see that the page has revoked a blob's URL.
function isRevoked(url) {
  const request = new XMLHttpRequest();
  request.open("GET", url, false);
  try {
    request.send();
    return request.status !== 200;
  } catch {
    return true;
  }
}

export class Signals {
  stopUrl = null;
  #next = 0;

  // Until it is called again. With no URL, nothing can be stopped.
  watch(stopUrl) {
    this.stopUrl = stopUrl;
    this.#next = Date.now() + TICK_MS;
  }

  get 0() {
    if (Date.now() < this.#next) return 0;
    const stopped = this.stopUrl && isRevoked(this.stopUrl);
    this.watch(stopped ? null : this.stopUrl);
    return stopped ? SIGINT : SIGALRM;
  }

  set 0(_) {}
}
