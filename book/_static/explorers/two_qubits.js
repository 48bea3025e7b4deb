// The reader places gates on two qubits, predicts the outcomes, and only then sees them.
// The gates' matrices come from Qiskit. Their product is formed here, since the reader chooses it.
Explorers.kinds.two_qubits = (root, { gates, start, shots, room }) => {
  const { html, svg, clear, drawGate } = Explorers;
  const OUTCOMES = ["00", "01", "10", "11"];
  // The sliders are coarse, so a prediction within this distance counts as right.
  const TOLERANCE = 0.04;
  const PREDICT_FIRST = "Predict first: raise the slider of each outcome that you expect.";
  let placed = start.map((index) => gates[index]);
  let counts = null;

  const sum = (values) => values.reduce((total, value) => total + value, 0);
  const percent = (share) => `${+(100 * share).toFixed(1)}%`;
  const decimal = (value) => value.toFixed(2).replace("-", "−");

  // A state is a list of four pairs: the real and the imaginary part of each amplitude.
  function apply({ real, imag }, state) {
    return OUTCOMES.map((_, row) => [
      sum(state.map(([re, im], column) => real[row][column] * re - imag[row][column] * im)),
      sum(state.map(([re, im], column) => real[row][column] * im + imag[row][column] * re)),
    ]);
  }

  function statesAfterEachGate() {
    const states = [[[1, 0], [0, 0], [0, 0], [0, 0]]];
    for (const gate of placed) states.push(apply(gate, states.at(-1)));
    return states;
  }

  const probabilities = () => statesAfterEachGate().at(-1).map(([re, im]) => re ** 2 + im ** 2);

  function measure(chances) {
    const tally = [0, 0, 0, 0];
    const limits = chances.map((_, k) => sum(chances.slice(0, k + 1)));
    for (let shot = 0; shot < shots; shot++) {
      const draw = Math.random() * limits.at(-1);
      tally[limits.findIndex((limit) => draw < limit)]++;
    }
    return tally;
  }

  function section(title) {
    const fieldset = html(root, "fieldset");
    html(fieldset, "legend", {}, title);
    return fieldset;
  }

  function button(parent, text, action, attributes = {}) {
    html(parent, "button", { type: "button", ...attributes }, text).onclick = action;
  }

  const building = section("1. Place gates");
  for (const qubit of [0, 1]) {
    const row = html(building, "div", { class: "palette" });
    html(row, "span", { "aria-hidden": true }, `qubit ${qubit}`);
    for (const gate of gates.filter(({ qubits }) => qubits[0] === qubit)) {
      button(row, gate.symbol, () => add(gate), { "aria-label": `Add ${gate.name}` });
    }
  }
  const diagram = svg(html(building, "div"), "svg", { role: "img" });
  const editing = html(building, "div", { class: "explorer-controls" });
  button(editing, "Undo", () => change(placed.slice(0, -1)));
  button(editing, "Clear", () => change([]));

  const predicting = section("2. Predict the outcomes");
  const sliders = OUTCOMES.map((outcome) => {
    const label = html(predicting, "label", { class: "outcome" });
    html(label, "span", {}, outcome);
    const range = { type: "range", min: 0, max: 20, value: 0, "aria-label": `Chance of ${outcome}` };
    const input = html(label, "input", range);
    return { input, shown: html(label, "span", { class: "explorer-value", "aria-hidden": true }) };
  });

  const running = section("3. Run");
  const controls = html(running, "div", { class: "explorer-controls" });
  button(controls, `Run ${shots.toLocaleString("en")} shots`, run);
  const readout = html(running, "output", {}, PREDICT_FIRST);
  const results = html(running, "div", { class: "results" });

  // The sliders give proportions, so that the reader need not make them add up to 100%.
  function prediction() {
    const weights = sliders.map(({ input }) => input.valueAsNumber);
    return weights.map((weight) => weight / (sum(weights) || 1));
  }

  const listed = () => placed.map(({ name }) => name).join("; ") || "no gates";

  function add(gate) {
    if (placed.length < room) change([...placed, gate]);
    else readout.textContent = `There is room for ${room} gates. Undo one, or clear the circuit.`;
  }

  function change(circuit) {
    [placed, counts] = [circuit, null];
    readout.textContent = `The circuit: ${listed()}. Predict, and then run.`;
    draw();
  }

  function run() {
    if (sum(prediction()) === 0) {
      readout.textContent = `There is no prediction yet. ${PREDICT_FIRST}`;
      return;
    }
    counts = measure(probabilities());
    readout.textContent = verdict(prediction(), probabilities());
    draw();
  }

  function verdict(predicted, exact) {
    const errors = exact.map((chance, k) => Math.abs(chance - predicted[k]));
    const worst = errors.indexOf(Math.max(...errors));
    if (errors[worst] <= TOLERANCE) return "Right. Run it again to see the counts vary by chance.";
    const [guess, truth] = [percent(predicted[worst]), percent(exact[worst])];
    const advice = "Follow the amplitudes in the table to see why.";
    return `Not quite. You gave ${OUTCOMES[worst]} a chance of ${guess}, and it has ${truth}. ${advice}`;
  }

  function drawCircuit() {
    const width = clear(diagram, 76);
    const [left, y] = [52, (qubit) => 20 + 36 * qubit];
    const pitch = (width - left) / room;
    diagram.setAttribute("aria-label", `The circuit: ${listed()}`);
    for (const qubit of [0, 1]) {
      svg(diagram, "text", { class: "end", x: left - 6, y: y(qubit) }, `qubit ${qubit}`);
      svg(diagram, "line", { class: "axis", x1: left, x2: width, y1: y(qubit), y2: y(qubit) });
    }
    placed.forEach(({ symbol, qubits }, column) => {
      drawGate(diagram, symbol, left + pitch * (column + 0.5), qubits.map(y));
    });
  }

  function drawCounts() {
    counts.forEach((count, k) => {
      const row = html(results, "div", { class: "outcome" });
      html(row, "span", {}, OUTCOMES[k]);
      html(html(row, "span", { class: "track" }), "span", { style: `width: ${percent(count / shots)}` });
      html(row, "span", { class: "explorer-value count" }, count.toLocaleString("en"));
    });
  }

  function written([re, im]) {
    const [hasReal, hasImag] = [re, im].map((part) => Math.abs(part) >= 0.005);
    if (!hasImag) return hasReal ? decimal(re) : "0";
    return hasReal ? `${decimal(re)} ${im > 0 ? "+" : ""}${decimal(im)}i` : `${decimal(im)}i`;
  }

  function drawAmplitudes() {
    const table = html(results, "table");
    const head = html(html(table, "thead"), "tr");
    for (const title of ["Amplitudes", ...OUTCOMES]) html(head, "th", { scope: "col" }, title);
    const body = html(table, "tbody");
    function addRow(title, cells) {
      const row = html(body, "tr");
      html(row, "th", { scope: "row" }, title);
      for (const cell of cells) html(row, "td", {}, cell);
    }
    const titles = ["at the start", ...placed.map(({ symbol }) => `after ${symbol}`)];
    statesAfterEachGate().forEach((state, step) => addRow(titles[step], state.map(written)));
    addRow("Probability", probabilities().map(percent));
  }

  function draw() {
    drawCircuit();
    prediction().forEach((share, k) => {
      sliders[k].shown.textContent = percent(share);
      sliders[k].input.setAttribute("aria-valuetext", percent(share));
    });
    results.replaceChildren();
    if (counts) {
      drawCounts();
      drawAmplitudes();
    }
  }

  // The theme turns the page on an arrow key, and a deck of slides on the space bar too.
  root.addEventListener("keydown", (event) => event.stopPropagation());
  return draw;
};
