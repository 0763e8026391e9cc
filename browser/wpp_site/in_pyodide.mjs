// node in_pyodide.mjs STAGE FUNCTION: calls a function of in_pyodide.py, on that folder.
import { readFileSync } from "node:fs";
import { pathToFileURL } from "node:url";

const [stage, name] = process.argv.slice(2);
const { loadPyodide } = await import(pathToFileURL(`${stage}/node_modules/pyodide/pyodide.mjs`));
const pyodide = await loadPyodide();
pyodide.mountNodeFS("/stage", stage);
try {
  pyodide.runPython(readFileSync(new URL("in_pyodide.py", import.meta.url), "utf8"));
  pyodide.runPython(`${name}(Path("/stage"))`);
} catch (problem) {
  console.error(problem.message); // node would also print all of Pyodide's source
  process.exit(1);
}
