// Highlighting and comments in JupyterLab and Notebook 7, for the languages of languages.json.
//
// JupyterLab loads an extension as a container of Module Federation: it gives `init` the modules
// that it shares, and asks `get` for the plugin. We need no other module, so nothing is built.
(() => {
  "use strict";
  const TABLE = new URL("languages.json", document.currentScript.src);
  const CELL_MAGICS = ["cases", "derive", "expect", "explore", "reduce", "safety", "trace", "typeof", "wpp"];
  const NAME = /^[\p{L}_][\p{L}\p{N}\p{M}_]*/u;
  const PRIMED_NAME = /^[\p{L}_][\p{L}\p{N}\p{M}_'’]*/u;
  const SEARCHED_LINES = 200;

  function tokenizer(name, { comments, block, quotes, keywords, types, labels }) {
    const words = new Map([
      ...keywords.split(" ").map((word) => [word, "keyword"]),
      ...types.split(" ").map((word) => [word, "variableName.standard"]),
    ]);

    function inComment(stream, state) {
      while (state.depth && !stream.eol()) {
        if (stream.match(block[0])) state.depth += 1;
        else if (stream.match(block[1])) state.depth -= 1;
        else stream.next();
      }
      return "comment";
    }

    // Only JavaScript, between backticks, goes on past the end of its line.
    function inString(stream, state) {
      for (let c; state.quote && (c = stream.next()); ) {
        if (c === state.quote) state.quote = "";
        else if (c === "\\" && state.quote !== "`" && name !== "zolw") stream.next();
      }
      if (state.quote !== "`") state.quote = "";
      return "string";
    }

    function token(stream, state) {
      if (state.depth) return inComment(stream, state);
      if (state.quote) return inString(stream, state);
      if (stream.sol() && stream.match(/^\s*%%?[a-z_]+(\s+(--[a-z]+\b|(?<=--save\s+)("[^"]*"|\S+)))*/i)) return "meta";
      if (stream.eatSpace()) return null;
      if (comments.some((mark) => stream.match(mark))) return stream.skipToEnd(), "comment";
      if (block && stream.match(block[0])) return (state.depth = 1), inComment(stream, state);
      if (quotes.includes(stream.peek())) return (state.quote = stream.next()), inString(stream, state);
      if (name === "wpp" && stream.match(/^by\s+[CESTW]-[A-Z]\w*/)) return "meta";
      if (stream.match(/^\d+/)) return "number";
      if (stream.match(/^(:=|[-+*/=<>|!→])/)) return "operator";
      const word = stream.match(quotes.includes("'") ? NAME : PRIMED_NAME)?.[0];
      if (!word) return stream.next(), null;
      if (words.has(word)) return words.get(word);
      if (labels && stream.peek() === ".") return "atom";
      return stream.peek() === "(" ? "variableName.definition" : "variableName";
    }

    const commentTokens = block ? { block: { open: block[0], close: block[1] } } : { line: comments[0] };
    const closeBrackets = { brackets: ["(", "[", "{", ...quotes] };
    return { name, token, startState: () => ({ depth: 0, quote: "" }), languageData: { commentTokens, closeBrackets } };
  }

  // In the W++ kernel, a cell magic may stand below comments and other lines. In Python it is first.
  function magicOf(text, mimeType) {
    const anywhere = mimeType === "text/x-wpp";
    if (!anywhere && !/python/.test(mimeType)) return null;
    for (let number = 1; number <= Math.min(text.lines, SEARCHED_LINES); number++) {
      const line = text.line(number).text;
      const magic = /^\s*%%(\w+)/.exec(line)?.[1];
      if (magic || (!anywhere && line.trim())) return magic;
    }
    return null;
  }

  function plugin(table, lab, { StreamLanguage, LanguageSupport }, { Compartment, EditorState, Prec, Text }) {
    const languages = new Map(Object.entries(table).map(([name, row]) => [name, StreamLanguage.define(tokenizer(name, row))]));
    const byMagic = new Map([...languages].map(([name, language]) => [name, Prec.highest(language.extension)]));
    for (const magic of CELL_MAGICS) byMagic.set(magic, byMagic.get("wpp"));
    const unchanged = [];

    // Under one of our cell magics, our language goes before the notebook's own.
    function followMagic({ model }) {
      const slot = new Compartment();
      const wanted = (text) => byMagic.get(magicOf(text, model.mimeType)) ?? unchanged;
      return lab.EditorExtensionRegistry.createImmutableExtension([
        slot.of(wanted(Text.of(model.sharedModel.getSource().split("\n", SEARCHED_LINES)))),
        EditorState.transactionExtender.of(({ newDoc, startState }) =>
          wanted(newDoc) === slot.get(startState) ? null : { effects: slot.reconfigure(wanted(newDoc)) },
        ),
      ]);
    }

    return {
      id: "wpp-kernel:languages",
      description: "Highlighting and comments for W++ and its companion languages.",
      autoStart: true,
      requires: [lab.IEditorLanguageRegistry, lab.IEditorExtensionRegistry],
      activate(app, registry, extensions) {
        for (const [name, language] of languages) {
          const [displayName, mime] = [table[name].title, `text/x-${name}`];
          registry.addLanguage({ name, displayName, mime, extensions: [name], support: new LanguageSupport(language) });
          app.docRegistry.addFileType({ name, displayName, extensions: [`.${name}`], mimeTypes: [mime] });
        }
        extensions.addExtension({ name: "wpp-kernel:magics", factory: followMagic });
      },
    };
  }

  let scope;
  async function shared(name) {
    const versions = Object.values(scope[name]);
    return (await (versions.find((version) => version.loaded) ?? versions[0]).get())();
  }

  (window._JUPYTERLAB ??= {})["wpp-kernel"] = {
    init: (given) => void (scope = given),
    async get() {
      const table = fetch(TABLE, { cache: "no-cache" }).then((response) => response.json());
      const modules = ["@jupyterlab/codemirror", "@codemirror/language", "@codemirror/state"].map(shared);
      const made = plugin(...(await Promise.all([table, ...modules])));
      return () => ({ __esModule: true, default: made });
    },
  };
})();
