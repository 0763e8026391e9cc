// One kernel: it starts Pyodide and `wpp_browser`, and passes messages between them and the page.
import { instance as loadGraphviz } from "@viz-js/viz";
import { Files } from "./files.js";
import { QuickJs } from "./quickjs.js";
import { Signals } from "./signals.js";

const PAUSE_MS = 300; // before the first background work: a cell may be on its way
const here = (name) => new URL(name, import.meta.url).href;
const tell = (kind, ...details) => postMessage([kind, ...details]);

// Counts what arrives, Pyodide's own files too, since Pyodide waits for ever if one of them is cut.
// It also gives WebAssembly the type that it must have, which not every file host knows.
function watchDownloads(sizes, again) {
  const plainFetch = fetch;
  const total = Object.values(sizes).reduce((sum, size) => sum + size);
  let arrived = 0;
  function fail(problem) {
    die(problem);
    return new Promise(() => {}); // the page ends this worker
  }
  globalThis.fetch = async (url, options) => {
    const name = `${url}`.split("/").at(-1);
    const response = await plainFetch(url, { ...options, cache: again ? "reload" : "default" }).catch(() => null);
    if (!response?.ok) return fail(`${name} ${response ? `gave status ${response.status}` : "did not arrive"}`);
    const reader = response.body.getReader();
    let size = 0;
    async function pull(controller) {
      const { value, done } = (await reader.read().catch(() => null)) ?? {};
      if (done && size >= (sizes[name] ?? 0)) return controller.close();
      if (!value) return fail(`the download of ${name} was cut off`);
      size += value.length;
      tell("progress", (arrived += value.length) / total);
      controller.enqueue(value);
    }
    const headers = name.endsWith(".wasm") ? { "Content-Type": "application/wasm" } : {};
    return new Response(new ReadableStream({ pull }, { highWaterMark: Infinity }), { headers });
  };
  return () => (globalThis.fetch = plainFetch);
}

async function start({ language, folder, sizes, again }) {
  const stopWatching = watchDownloads(sizes, again);
  const download = async (name) => new Uint8Array(await (await fetch(here(name))).arrayBuffer());
  const loadPython = async () => (await import(here("pyodide.js"))).loadPyodide({ indexURL: here("."), env: { HOME: "/wpp" } });
  const [pyodide, libraries, own, quickjsCode, graphviz] = await Promise.all([
    loadPython(),
    download("libraries.zip"),
    download("wpp.zip"),
    WebAssembly.compileStreaming(fetch(here("quickjs.wasm"))),
    loadGraphviz(),
  ]);
  stopWatching();
  tell("downloaded");
  pyodide.unpackArchive(own, "zip", { extractDir: "/wpp" });
  pyodide.FS.writeFile("/wpp/libraries.zip", libraries);
  pyodide.runPython("import sys; sys.path[:] = ['/wpp', '/wpp/libraries.zip', *filter(None, sys.path)]");

  const [signals, quickjs] = [new Signals(), new QuickJs(quickjsCode)];
  const oneByte = pyodide.runPython("bytearray(1)");
  const offered = {
    memory() {
      const view = oneByte.getBuffer(); // into all of Python's memory
      const size = view.data.buffer.byteLength;
      view.release();
      return size;
    },
    graphviz: (graph, format) => graphviz.render(graph, { format }).output,
    quickjs: (prelude) => quickjs.open(prelude, pyodide.checkInterrupt),
    publish: (message) => tell("publish", message),
  };
  const kernel = pyodide.pyimport("wpp_browser.kernel").Kernel(offered, language);
  pyodide.setInterruptBuffer(signals);
  return { kernel, signals, quickjs, files: new Files(pyodide.FS, folder) };
}

let running;
let timer;

function goOn(delay) {
  clearTimeout(timer);
  timer = setTimeout(async () => running.kernel.go_on() && goOn(0), delay);
}

const obey = {
  async start(options) {
    running = await start(options);
    tell("ready");
    goOn(PAUSE_MS);
  },
  file: (path, bytes) => running.files.put(path, bytes),
  async request(message, stopUrl) {
    const { kernel, signals, quickjs, files } = running;
    await quickjs.prepare();
    signals.watch(stopUrl);
    const reply = kernel.answer(message);
    signals.watch(null);
    tell("reply", reply, stopUrl ? files.written() : []);
    goOn(stopUrl ? PAUSE_MS : 0);
  },
};

// Python catches what a cell raises. So whatever gets here has left it unusable.
function die(problem) {
  tell("died", `${problem?.message ?? problem}`.trim().split("\n").at(-1));
}

let queue = Promise.resolve();
onmessage = ({ data: [kind, ...details] }) => (queue = queue.then(() => obey[kind](...details)).catch(die));
onunhandledrejection = ({ reason }) => die(reason);
