Explorers.kinds.circuit = (root, numbers) => {
  const { html, svg, slider, move, clear, drawGate } = Explorers;
  const { wires, stages, gates, real, imag, zero } = numbers;
  const controls = html(root, "div", { class: "explorer-controls" });
  const step = slider(controls, "Gates", gates.length + 1, 0, (i) => `${i} of ${gates.length}`);
  for (const [name, by] of [["Back", -1], ["Next gate", 1]]) {
    html(controls, "button", { type: "button" }, name).onclick = () => move(step, step.valueAsNumber + by);
  }
  const diagram = svg(root, "svg", { role: "img", "aria-label": "The circuit" });
  const readout = html(root, "output");
  const grid = svg(root, "svg", { role: "group", "aria-label": "The amplitudes" });
  const symbol = ({ name }) => name[0].toUpperCase() + name.slice(1);
  const signed = (value) => `${value < -0.005 ? "−" : "+"}${Math.abs(value).toFixed(2)}`;

  function drawCircuit(done) {
    const room = clear(diagram, 34 + 28 * wires.length) - 46;
    // A narrow page shows a window that follows the current gate.
    const count = Math.min(gates.length, Math.floor(room / 24));
    const first = Math.max(0, Math.min(done - (count >> 1), gates.length - count));
    const [pitch, shown] = [room / count, gates.slice(first, first + count)];
    const y = (wire) => 38 + 28 * wire;
    stages.forEach((name, stage) => {
      const start = shown.findIndex((gate) => gate.stage === stage);
      const width = pitch * shown.filter((gate) => gate.stage === stage).length;
      if (!width) return;
      const x = 46 + pitch * start;
      svg(diagram, "line", { class: "axis", x1: x + 3, x2: x + width - 3, y1: 19, y2: 19 });
      if (width > 6 * name.length) svg(diagram, "text", { x: x + width / 2, y: 9 }, name);
    });
    wires.forEach((name, wire) => {
      svg(diagram, "text", { class: "end", x: 42, y: y(wire) }, name);
      svg(diagram, "line", { class: "axis", x1: 46, x2: 46 + room, y1: y(wire), y2: y(wire) });
    });
    shown.forEach((gate, column) => {
      const lag = done - 1 - first - column;
      const state = lag < 0 ? "waiting" : lag ? "" : "current";
      drawGate(diagram, symbol(gate), 46 + pitch * (column + 0.5), gate.qubits.map(y), state);
    });
  }

  // Each amplitude is a clock hand: its length is the size, and its direction the phase.
  function drawAmplitudes(done) {
    const [rows, columns] = [real[0].length, real[0][0].length];
    const room = clear(grid, 42 + 72 * rows);
    const pitch = Math.min(120, (room - 36) / columns);
    const left = 34 + (room - 36 - pitch * columns) / 2;
    svg(grid, "text", { x: left + (pitch * columns) / 2, y: 12 }, "eigenvalue register");
    svg(grid, "text", { transform: `translate(${left - 26} ${40 + 36 * rows}) rotate(-90)` }, "data register");
    svg(grid, "rect", { class: "line orange", x: left, y: 40, width: pitch * columns, height: 72, rx: 4 });
    real[done].forEach((row, i) => {
      svg(grid, "text", { x: left - 9, y: 76 + 72 * i }, i);
      row.forEach((re, j) => {
        const [im, cx, cy] = [imag[done][i][j], left + pitch * (j + 0.5), 68 + 72 * i];
        const size = Math.hypot(re, im);
        if (!i) svg(grid, "text", { x: cx, y: 30 }, j);
        svg(grid, "circle", { class: "grid", cx, cy, r: 24 });
        svg(grid, "circle", { class: "dot faint", cx, cy, r: 24 * size });
        svg(grid, "line", { class: "line", x1: cx, y1: cy, x2: cx + 24 * re, y2: cy - 24 * im });
        const value = size ? `${signed(re).replace("+", "")}${signed(im)}i` : "0";
        svg(grid, "text", { class: "small", x: cx, y: cy + 34 }, pitch < 80 ? value.replaceAll("0.", ".") : value);
      });
    });
  }

  function describe(gate) {
    if (!gate) return "Every qubit starts at 0.";
    const on = gate.qubits.map((qubit) => wires[qubit]);
    const angles = gate.angles.length ? `(${gate.angles.join(", ").replaceAll("-", "−")})` : "";
    const action = gate.name === "cx" ? `CNOT from ${on[0]} to ${on[1]}` : `${symbol(gate)}${angles} on ${on[0]}`;
    return `${action} (${stages[gate.stage]}).`;
  }

  return () => {
    const done = step.valueAsNumber;
    drawCircuit(done);
    drawAmplitudes(done);
    readout.textContent = `${describe(gates[done - 1])}\nP(data register reads 0) = ${zero[done].toFixed(3)}.`;
  };
};
