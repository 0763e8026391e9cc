// The text that Node.js gives for `console.log`, so that a cell and its compiled file agree.
"use strict";

globalThis.$format = (() => {
  const LINE = 80;
  const DEPTH = 2;
  const ITEMS = 100;
  const ESCAPES = { "\n": "\\n", "\t": "\\t", "\r": "\\r", "\b": "\\b", "\f": "\\f", "\\": "\\\\" };
  const plural = (count, noun) => `${count} ${noun}${count === 1 ? "" : "s"}`;
  const number = (value) => (Object.is(value, -0) ? "-0" : `${value}`);
  // An East Asian letter or an emoji takes two columns, and an accent none.
  const columns = (text) =>
    [...text.replace(/\p{M}/gu, "").replace(/[\u1100-\u115f\u2e80-\ud7a3\uff01-\uff60\p{Emoji_Presentation}]/gu, "..")].length;

  function quote(text) {
    const mark = ["'", '"', "`"].find((each) => !text.includes(each) && (each !== "`" || !text.includes("${"))) ?? "'";
    const code = (c, digits) => c.charCodeAt(0).toString(16).toUpperCase().padStart(digits, "0");
    const escaped = text.replace(/[\0-\x1f\x7f-\x9f\\]/g, (c) => ESCAPES[c] ?? `\\x${code(c, 2)}`);
    return mark + escaped.replaceAll(mark, `\\${mark}`) + mark;
  }

  function string(text, indent) {
    const more = text.length > 10000 ? `... ${plural(text.length - 10000, "more character")}` : "";
    const shown = text.slice(0, 10000);
    const lines = shown.length > 16 && shown.length > LINE - indent - 4 ? shown.split(/(?<=\n)/) : [shown];
    return lines.map(quote).join(` +\n${" ".repeat(indent + 2)}`) + more;
  }

  // More than six short items stand in columns, in a block that is about square.
  function inColumns(items, more, indent, areNumbers) {
    const widths = items.map(columns);
    const total = widths.reduce((sum, each) => sum + each + 2, 0);
    const widest = Math.max(...widths) + 2;
    if (widest * 3 + indent >= LINE || (total / widest <= 5 && widest > 8)) return items;
    const slack = Math.sqrt(widest - total / (items.length + more));
    const square = Math.round(Math.sqrt((2.5 * items.length) / Math.max(widest - 3 - slack, 1)));
    const across = Math.min(square, Math.floor((LINE - indent) / widest), 12);
    if (across <= 1) return items;
    const room = (column) => Math.max(...widths.filter((_, index) => index % across === column));
    const rows = [];
    for (let start = 0; start < items.length; start += across) {
      const cells = items.slice(start, start + across).map((item, column, row) => {
        const padding = " ".repeat(room(column) - widths[start + column]);
        if (column === row.length - 1) return areNumbers ? padding + item : item;
        return areNumbers ? `${padding}${item}, ` : `${item}, ${padding}`;
      });
      rows.push(cells.join(""));
    }
    return rows;
  }

  // `room` counts down the characters that are still wanted: a value may share parts without end.
  function inspect(root, room, depth = DEPTH) {
    const around = [];
    const circular = new Map();
    let deepest = 0;

    function show(value, indent) {
      if (typeof value === "string") return string(value, indent);
      if (typeof value === "number") return number(value);
      if (typeof value === "bigint") return `${value}n`;
      if (Object(value) !== value) return String(value);
      if (around.includes(value)) {
        if (!circular.has(value)) circular.set(value, circular.size + 1);
        return `[Circular *${circular.get(value)}]`;
      }
      return room < 0 ? "…" : compound(value, indent);
    }

    function property(owner, key, indent) {
      const { value, get, set } = Object.getOwnPropertyDescriptor(owner, key);
      const name = typeof key === "symbol" ? `[${String(key)}]` : /^[a-zA-Z_][a-zA-Z_0-9]*$/.test(key) ? key : quote(key);
      const accessor = [get && "Getter", set && "Setter"].filter(Boolean).join("/");
      return `${name}: ${accessor ? `[${accessor}]` : show(value, indent)}`;
    }

    // The texts of its items, and how many more there are.
    function items(value, indent) {
      const texts = [];
      const add = (text) => void (texts.push(text), (room -= text.includes("\n") ? 1 : text.length));
      if (Array.isArray(value)) {
        let at = 0;
        while (at < value.length && texts.length < ITEMS) {
          const next = at in value ? at : Math.min(value.length, Object.keys(value).find((key) => key > at) ?? Infinity);
          add(next > at ? `<${plural(next - at, "empty item")}>` : show(value[at], indent));
          at = Math.max(next, at + 1);
        }
        return [texts, value.length - at];
      }
      if (!(value instanceof Map || value instanceof Set)) return [texts, 0];
      for (const [key, item] of value.entries()) {
        if (texts.length === ITEMS) break;
        add((value instanceof Map ? `${show(key, indent)} => ` : "") + show(item, indent));
      }
      return [texts, value.size - texts.length];
    }

    // What stands for the whole of a function, an error, a date or a pattern.
    function summary(value) {
      if (value instanceof Error) return `[${value}]`;
      if (value instanceof RegExp) return String(value);
      if (value instanceof Date) return value.toJSON() ?? "Invalid Date";
      if (typeof value !== "function") return "";
      if (String(value).startsWith("class")) return `[class ${value.name || "(anonymous)"}]`;
      return `[${value.constructor.name}${value.name ? `: ${value.name}` : " (anonymous)"}]`;
    }

    function compound(value, indent) {
      const [isArray, level, base] = [Array.isArray(value), around.length, summary(value)];
      const kind = Object.getPrototypeOf(value)?.constructor?.name ?? "Object: null prototype";
      const size = value instanceof Map || value instanceof Set ? value.size : null;
      const isPlain = kind === "Object" || kind === "Array";
      const name = kind.includes(" ") ? `[${kind}]` : kind + (size === null ? "" : `(${size})`);
      const open = base || isPlain ? "" : `${name} `;
      const [left, right] = isArray ? "[]" : "{}";
      const keys = isArray ? [] : Reflect.ownKeys(value).filter((key) => ({}).propertyIsEnumerable.call(value, key));
      if (!keys.length && !(isArray ? value.length : size)) return base || open + left + right;
      if (level > depth) return `[${kind}]`;

      around.push(value);
      deepest = level;
      const [texts, more] = items(value, indent + 2);
      const areNumbers = isArray && value.slice(0, ITEMS + 1).every((each) => ["number", "bigint"].includes(typeof each));
      const rows = isArray && texts.length > 6 ? inColumns(texts, more > 0, indent, areNumbers) : texts;
      const grouped = rows !== texts;
      if (more) rows.push(`... ${plural(more, "more item")}`);
      for (const key of keys) if (room-- > 0) rows.push(property(value, key, indent + 2));
      around.pop();

      const label = [circular.has(value) && `<ref *${circular.get(value)}>`, base].filter(Boolean).join(" ");
      const start = (label && `${label} `) + open + left;
      const length = rows.reduce((sum, row) => sum + row.length + 2, indent + label.length + open.length + 11);
      const fits = !grouped && deepest - level < 3 && length <= LINE && !rows.some((row) => row.includes("\n"));
      const margin = `\n${" ".repeat(indent)}`;
      return fits ? `${start} ${rows.join(", ")} ${right}` : `${start}${margin}  ${rows.join(`,${margin}  `)}${margin}${right}`;
    }

    return show(root, 0);
  }

  // A first string may have places, such as `%s`, for the values after it.
  return ([...values], room) => {
    const isObject = (value) => typeof value === "object" && value !== null;
    const numeric = (convert) => (value) =>
      typeof value === "bigint" ? `${value}n` : typeof value === "symbol" ? "NaN" : number(convert(value));
    const places = {
      s: (value) => (isObject(value) ? inspect(value, room, 0) : typeof value === "number" ? number(value) : String(value)),
      d: numeric(Number),
      i: numeric(parseInt),
      f: numeric(parseFloat),
      j: (value) => JSON.stringify(value),
      o: (value) => inspect(value, room, 4),
      O: (value) => inspect(value, room),
      c: () => "",
    };
    if (typeof values[0] === "string" && values.length > 1) {
      const fill = (whole, letter) => (letter === "%" ? "%" : values.length > 1 ? places[letter](values.splice(1, 1)[0]) : whole);
      values[0] = values[0].replace(/%([sdifjoOc%])/g, fill);
    }
    return values.map((value) => (typeof value === "string" ? value : inspect(value, room))).join(" ");
  };
})();
