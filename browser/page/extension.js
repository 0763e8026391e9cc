// The JupyterLite extension: it registers the kernels, saves work, and opens the first notebook.
// Like the editor's, it is a container of Module Federation that bundles none of JupyterLab.
import { defineKernel } from "./kernel.js";
import { saveAsItChanges } from "./saving.js";

const KERNELS = [
  ["wpp", "W++", "wpp"],
  ["python3", "Python", "python"],
];

function plugin(lite, { PageConfig, URLExt }, { Notification }, { KernelMessage }) {
  const { runtime, bytes, first } = JSON.parse(PageConfig.getOption("wppSite"));
  const folder = URLExt.join(PageConfig.getBaseUrl(), runtime);
  return {
    id: "wpp-browser:kernels",
    description: "W++ and Python kernels that run in the browser.",
    autoStart: true,
    requires: [lite.IKernelSpecs, lite.IKernelClient],
    activate(app, specs, client) {
      const { contents } = app.serviceManager;
      const Kernel = defineKernel({ lite, Notification, KernelMessage, contents, folder, bytes });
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

      for (const view of ["Notebook", "Editor"]) app.docRegistry.addWidgetExtension(view, { createNew: saveAsItChanges });

      const asked = new URLSearchParams(location.search).has("path");
      app.restored.then(() => {
        const isOpen = [...app.shell.widgets("main")].some((widget) => widget.context);
        if (first && !asked && !isOpen) app.commands.execute("docmanager:open", { path: first });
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
