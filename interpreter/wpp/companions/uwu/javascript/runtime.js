// What a cell needs inside QuickJS: `console`, earlier cells' bindings, and printing by type.
"use strict";

globalThis.$cells = {};
globalThis.$line = 0;

(() => {
  const { stringify, parse } = JSON;
  const [send, format] = [$send, $format];
  delete globalThis.$send;
  delete globalThis.$format;

  const quote = (text) =>
    `'${text.replace(/[\\'\n\t]/g, (c) => ({ "\n": "\\n", "\t": "\\t" })[c] ?? `\\${c}`)}'`;
  const cut = (text, width) => (text.length > width ? `${text.slice(0, width - 1)}…` : text);

  // A type is the number of a node in `types`, with the arguments of the enum that it stands in.
  // `None` and 'None' are the same in JavaScript, so only the type can tell them apart.
  function parts(value, type, types) {
    while (type && types[type.node].variable !== undefined) type = type.bound[type.node];
    const node = type ? types[type.node] : {};
    const args = (node.args ?? []).map((inner) => ({ node: inner, bound: type.bound }));
    const list = (open, items, close) => [open, ...items.flatMap((x) => [", ", x]).slice(1), close];
    if (Array.isArray(value)) return list("[", value.map((x) => [x, args[0]]), "]");
    if (typeof value?.TAG === "string") {
      const { parameters = [], fields = {} } = types[node.enum] ?? {};
      const bound = Object.fromEntries(parameters.map((p, i) => [p, args[i]]));
      const items = [];
      for (let i = 0; `_${i}` in value; i++) {
        const inner = fields[value.TAG]?.[i];
        items.push([value[`_${i}`], inner === undefined ? null : { node: inner, bound }]);
      }
      return list(`${value.TAG}(`, items, ")");
    }
    if (typeof value === "string") return [node.enum === undefined ? quote(value) : value];
    if (typeof value === "boolean") return [value ? "True" : "False"];
    if (typeof value === "function") return ["<function>"];
    return [value === undefined ? "unit" : value && typeof value === "object" ? "<object>" : String(value)];
  }

  // Values can be deep, or share parts: so no recursion, and no more work than the cut needs.
  function show(value, type, types, width) {
    let text = "";
    for (const todo = [[value, type]]; todo.length && text.length <= width; ) {
      const item = todo.pop();
      if (typeof item === "string") {
        text += item;
      } else {
        const short = Array.isArray(item[0]) || typeof item[0] === "string" ? item[0].slice(0, width + 1) : item[0];
        for (const part of parts(short, item[1], types).reverse()) todo.push(part);
      }
    }
    return cut(text, width);
  }

  let width = 0;
  const plain = (...values) => format(values, width + 300); // any more would be cut
  const log = (...values) => void send(stringify(cut(plain(...values), width)));
  globalThis.console = { log, info: log, warn: log, error: log, debug: log };

  globalThis.$run = (text) => {
    const request = parse(text);
    width = request.width ?? 1;
    $line = 0;
    try {
      const bindings = ($cells[request.cell] = (0, eval)(request.code));
      const shown = request.shown.map(([name, node]) =>
        show(bindings[name], { node, bound: {} }, request.types, width));
      return stringify({ shown });
    } catch (problem) {
      const error = cut(problem instanceof Error ? String(problem) : plain(problem), 300);
      return stringify({ error, line: $line, stack: String(problem?.stack ?? "").slice(0, 200) });
    }
  };
})();
