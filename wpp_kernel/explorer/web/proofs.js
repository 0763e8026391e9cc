// Sets a derivation as HTML. A step is [line, rule, premises, mark]: see proof_panes.py.
const SHORT_PREMISE = 30;

function make(tag, className = "", ...children) {
  const element = document.createElement(tag);
  element.className = className;
  element.append(...children);
  return element;
}

const subscript = (number) => String(number).replace(/\d/g, (digit) => "₀₁₂₃₄₅₆₇₈₉"[digit]);
const isPoint = ([, rule, , mark]) => mark === "redex" || mark.startsWith("✗") || rule === "T-Sub";
const leadsToPoint = (step) => isPoint(step) || step[2].some(leadsToPoint);
const size = (step) => step[2].reduce((sum, premise) => sum + size(premise), 1);

// The way to the redex is open, and the rest is folded. `toggled` has the lines that the user changed.
function setProof(root, toggled, redraw) {
  const names = new Map();
  const parts = [];

  function name(letter, meaning) {
    const key = `${letter} ${meaning}`;
    if (!names.has(key)) {
      const earlier = [...names.values()].filter((each) => each.letter === letter).length;
      const number = earlier + (letter !== "Γ");
      names.set(key, { letter, meaning, text: letter + (number ? subscript(number) : "") });
    }
    return Object.assign(make("abbr", "", names.get(key).text), { title: meaning });
  }

  function inference(step, openByDefault, withinRedex) {
    const [line, rule, premises, mark] = step;
    const key = JSON.stringify(line);
    const open = (openByDefault || leadsToPoint(step)) !== toggled.has(key);
    const conclusion = make("div", "wpp-conclusion", ...line.map((piece) => (piece.map ? name(...piece) : piece)));
    if (mark === "redex" || mark.startsWith("✗")) {
      conclusion.classList.add(mark === "redex" ? "wpp-redex" : "wpp-wrong");
      conclusion.dataset.focus = "";
    }
    if (!rule) return make("div", "wpp-inference", conclusion);
    const within = withinRedex || isPoint(step);
    const above = open ? premises.map((each) => premise(each, premises.length, within)) : [];
    const folded = mark === "cut" || (!open && premises.length > 0);
    const label = make(premises.length ? "button" : "span", "wpp-label", rule + (folded ? " ⋮" : ""));
    if (premises.length) {
      label.title = open ? "Fold its premises" : "Show its premises";
      label.onclick = () => redraw(toggled.delete(key) || toggled.add(key));
    }
    const tree = make("div", "wpp-tree", make("div", "wpp-premises", ...above), conclusion);
    return make("div", `wpp-inference wpp-barred${folded ? " wpp-folded" : ""}`, tree, label);
  }

  // A long premise that is beside the point stands apart, under a name.
  function premise(step, among, withinRedex) {
    const length = step[0].reduce((sum, piece) => sum + (piece.map ? 2 : piece.length), 0);
    const open = step[3] !== "routine" && (among === 1 || (withinRedex && size(step) <= 8));
    if (among === 1 || leadsToPoint(step) || length <= SHORT_PREMISE) return inference(step, open, withinRedex);
    parts.push([`D${subscript(parts.length + 1)}`, step, open, withinRedex]);
    return make("div", "wpp-inference wpp-part", parts.at(-1)[0]);
  }

  const page = make("div", "wpp-proof", inference(root, true, false));
  for (const [title, ...part] of parts) {
    page.append(make("div", "wpp-apart", make("span", "wpp-part", `${title} =`), inference(...part)));
  }
  const legend = [...names.values()].sort((a, b) => (b.letter === "Γ") - (a.letter === "Γ"));
  page.append(make("div", "wpp-legend", ...legend.map(({ text, meaning }) => make("div", "", `${text} = ${meaning}`))));
  return page;
}
