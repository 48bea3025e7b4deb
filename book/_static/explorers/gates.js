// One gate of a circuit drawing, for the explorers that show circuits.
// `levels` holds the height of each wire that the gate acts on, with a CNOT's control first.
Explorers.drawGate = (parent, symbol, x, levels, state = "") => {
  const { svg } = Explorers;
  const group = svg(parent, "g", { class: `gate ${state}` });
  const [from, to] = [levels[0], levels.at(-1)];
  if (levels.length === 2) {
    svg(group, "circle", { class: "solid", cx: x, cy: from, r: 3.5 });
    svg(group, "circle", { class: "box", cx: x, cy: to, r: 8 });
    svg(group, "path", { d: `M${x} ${from}V${to}m0 -8v16m-8 -8h16` });
  } else {
    svg(group, "rect", { class: "box", x: x - 11, y: to - 11, width: 22, height: 22, rx: 3 });
    svg(group, "text", { x, y: to }, symbol);
  }
};
