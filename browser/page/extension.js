// The JupyterLite extension: it registers the kernels, saves work, and opens the first notebook.
// Like the editor's, it is a container of Module Federation that bundles none of JupyterLab.
import { defineKernel } from "./kernel.js";
import { defineSaving } from "./saving.js";

const KERNELS = [
  ["wpp", "W++", "wpp"],
  ["python3", "Python", "python"],
];
const NARROW = "(max-width: 760px)";

function plugin(lite, { PageConfig, URLExt }, { Notification }, { KernelMessage }) {
  const { runtime, sizes, infos, first } = JSON.parse(PageConfig.getOption("wppSite"));
  const folder = URLExt.join(PageConfig.getBaseUrl(), runtime);
  return {
    id: "wpp-browser:kernels",
    description: "W++ and Python kernels that run in the browser.",
    autoStart: true,
    requires: [lite.IKernelSpecs, lite.IKernelClient],
    activate(app, specs, client) {
      const { contents } = app.serviceManager;
      const Kernel = defineKernel({ lite, Notification, KernelMessage, contents, folder, sizes, infos });
      const kernels = new Map();
      for (const [name, display_name, language] of KERNELS) {
        const resources = language === "wpp" ? { "logo-svg": `${folder}/logo-svg.svg` } : {};
        specs.register({
          spec: { name, display_name, language, argv: [], resources },
          create: async (options) => kernels.set(options.id, new Kernel(options, language)).get(options.id),
        });
      }
      // JupyterLite has no hook that tells a kernel of Stop, so this replaces its method. Its
      // version is pinned, and the tests press Stop.
      client.interrupt = async (id) => kernels.get(id)?.interrupt();

      const saveAsItChanges = defineSaving({ contents, Notification, baseUrl: PageConfig.getBaseUrl() });
      for (const view of ["Notebook", "Editor"]) app.docRegistry.addWidgetExtension(view, { createNew: saveAsItChanges });

      // On a phone, the file browser would leave a document no room.
      const isOpen = () => [...app.shell.widgets("main")].some((widget) => widget.context);
      const makeRoom = () => matchMedia(NARROW).matches && isOpen() && app.shell.collapseLeft();
      app.shell.currentChanged.connect(makeRoom);
      matchMedia(NARROW).addEventListener("change", makeRoom);

      const asked = new URLSearchParams(location.search).has("path");
      // Once it has opened a link's notebook, JupyterLite shows the file browser again.
      function afterLink(commands, { id, result }) {
        if (id !== "docmanager:show-in-file-browser") return;
        commands.commandExecuted.disconnect(afterLink);
        result.then(makeRoom);
      }
      if (asked) app.commands.commandExecuted.connect(afterLink);
      app.restored.then(() => {
        makeRoom();
        if (first && !asked && !isOpen()) app.commands.execute("docmanager:open", { path: first });
      });
    },
  };
}

let scope;
async function shared(name) {
  const versions = Object.values(scope[name]);
  return (await (versions.find((version) => version.loaded) ?? versions[0]).get())();
}

(window._JUPYTERLAB ??= {})["wpp-browser"] = {
  init: (given) => void (scope = given),
  async get() {
    const modules = ["@jupyterlite/services", "@jupyterlab/coreutils", "@jupyterlab/apputils", "@jupyterlab/services"];
    const made = plugin(...(await Promise.all(modules.map(shared))));
    return () => ({ __esModule: true, default: made });
  },
};
