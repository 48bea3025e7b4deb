// The whole method at once. chain_numbers.js does the sums, and chain_panels.js the small panels.
Explorers.kinds.chain = (root, numbers) => {
  const { html, svg, slider, move, clear, place, scale, points, xAxis, legend, chainPanels } = Explorers;
  const { grid, sizes, draws, shots } = numbers;
  const [low, high] = [grid[0], grid.at(-1)];
  const [MOST_POINTS, REACH, BASE] = [100, 14, 80]; // REACH and BASE are in pixels.
  const signed = (value) => value.toFixed(1).replace("-", "−");
  let [data, draw, held] = [[...numbers.data], 0, -1];
  let x, fitted, drawn;

  const controls = html(root, "div", { class: "explorer-controls" });
  const test = slider(controls, "Test point", grid.length, numbers.test, (i) => signed(grid[i]));
  const size = slider(controls, "Arrows, d", sizes.length, numbers.size, (i) => sizes[i]);
  const buttons = html(controls, "div", { class: "chain-buttons" });
  const testPoint = () => grid[test.valueAsNumber];
  const nearest = (distances) => distances.indexOf(Math.min(...distances));

  function button(name, title, action) {
    const element = html(buttons, "button", { type: "button", title }, name);
    element.onclick = () => {
      if (element.ariaDisabled === "true") return;
      action();
      redraw();
    };
    return element;
  }
  const add = button("Add data", "Add a data point at the test point", () => data.push(testPoint()));
  const remove = button("Remove data", "Remove the data point nearest to the test point", () =>
    data.splice(nearest(data.map((point) => Math.abs(point - testPoint()))), 1),
  );
  button("New speeds", "Draw other random speeds for the arrows", () => (draw = (draw + 1) % draws.length));
  button("Reset", "Go back to the start", () => {
    [data, draw] = [[...numbers.data], 0];
    move(size, numbers.size);
    move(test, numbers.test);
  });

  const steps = html(root, "div", { class: "chain-steps" });
  function panel(title, hint, description, style = "") {
    const step = html(steps, "div", { class: `chain-step ${style}` });
    const heading = html(step, "div", { class: "chain-heading" });
    html(heading, "b", { class: "chain-number" }, steps.children.length);
    html(heading, "b", {}, title);
    html(heading, "span", {}, hint);
    return svg(html(step, "div"), "svg", { role: "img", "aria-label": description });
  }
  const bumps = panel("Bumps", "Drag the test point, or any data point.", "The data, a bump on each point, and their sum", "wide");
  const dials = panel("Arrows", "Each has its own speed.", "A dial for each arrow of the test point, with the data on its rim");
  const matrix = panel("One matrix, ρ", "It sums up all the data.", "The density matrix, with an arrow for each entry");
  const dice = panel("Two dice", "Orange is a match.", "A square that two dice cut into rows and columns, with a dot for each run of the circuit");
  const counts = panel("Counts", "A match reads as 0.", "The circuit, and how often it gave each outcome");
  const density = panel("Density", "", "The measured density, the sum of the bumps, the floor and the threshold", "wide");
  legend(density.parentNode.previousSibling, [
    ["specks measured", "from counts"],
    ["kde-swatch", "from bumps"],
    ["dotted", "floor"],
    ["line red dashed thin", "threshold"],
  ]);
  const readout = html(root, "output");

  // Three rows, so that neighbours can be told apart and picked up.
  const row = (i) => BASE + 9 + 7 * (i % 3);

  function drag(event) {
    if (!event.buttons) return;
    const drawing = event.currentTarget;
    const [left, top] = place(drawing, event);
    if (event.type === "pointerdown") {
      drawing.setPointerCapture(event.pointerId);
      const distances = data.map((point, i) => Math.hypot(x(point) - left, row(i) - top));
      held = drawing === bumps && Math.min(...distances) < REACH ? nearest(distances) : -1;
    } else if (!drawing.hasPointerCapture(event.pointerId)) return;
    const stop = nearest(grid.map((value) => Math.abs(x(value) - left)));
    if (held < 0) return move(test, stop);
    if (event.type === "pointermove") data[held] = grid[stop];
    redraw();
  }
  for (const drawing of [bumps, density]) {
    drawing.classList.add("draggable");
    drawing.addEventListener("pointerdown", drag);
    drawing.addEventListener("pointermove", drag);
  }

  // Moving the test point needs no new fit, which is the point of the method.
  function model() {
    const weights = draws[draw].slice(0, sizes[size.valueAsNumber]);
    const key = `${data} ${weights}`;
    if (fitted?.key !== key) {
      const fit = Explorers.chain.fit(data, weights, numbers);
      const measured = grid.map((value, i) => fit.measure(value, i).density);
      fitted = { ...fit, key, measured, reference: grid.map(fit.kde) };
    }
    return fitted;
  }

  function fill(drawing, values, y) {
    svg(drawing, "polygon", { class: "kde", points: points([low, ...grid, high], [0, ...values, 0], x, y) });
  }

  function drawBumps({ bump, reference }) {
    x = scale(low, high, 34, clear(bumps, BASE + 30) - 8);
    const y = scale(0, Math.max(...reference), BASE, 22);
    fill(bumps, reference, y);
    let pile = grid.map(() => 0); // Each bump lies on those before it.
    data.forEach((point, i) => {
      pile = pile.map((height, k) => height + bump(grid[k], point));
      svg(bumps, "polyline", { class: "bump", points: points(grid, pile, x, y) });
      svg(bumps, "circle", { class: "point", cx: x(point), cy: row(i), r: 4.5 });
    });
    svg(bumps, "text", { class: "end", x: x(low) - 4, y: row(1) }, "data");
    const at = x(testPoint());
    const middle = Math.min(Math.max(at, 48), x(high) - 40);
    svg(bumps, "line", { class: "line blue", x1: at, x2: at, y1: 16, y2: BASE });
    svg(bumps, "rect", { class: "face test", x: middle - 48, y: 0, width: 96, height: 20, rx: 10 });
    svg(bumps, "text", { class: "pip handle", x: middle, y: 10 }, "‹ test point ›");
  }

  function drawDensity({ reference, measured, floor, threshold }, value, flagged) {
    clear(density, 146);
    const top = Math.max(0.32, ...measured, ...reference);
    const y = scale(0, top, 118, 6);
    for (let tenth = 0; tenth <= 10 * top; tenth += top > 0.45 ? 2 : 1) {
      svg(density, "text", { class: "end", x: x(low) - 6, y: y(tenth / 10) }, tenth / 10);
    }
    fill(density, reference, y);
    const level = (style, at) => svg(density, "line", { class: style, x1: x(low), x2: x(high), y1: y(at), y2: y(at) });
    level("dotted", floor);
    level("line red dashed thin", threshold);
    const dots = grid.map((point, i) => chainPanels.dot(x(point), y(measured[i])));
    svg(density, "path", { class: "specks measured", d: dots.join("") });
    xAxis(density, x, low, high, y(0), "");
    const at = x(testPoint());
    svg(density, "line", { class: "line blue", x1: at, x2: at, y1: y(0), y2: y(value) });
    svg(density, "circle", { class: flagged ? "result flagged" : "result", cx: at, cy: y(value), r: 6 });
  }

  function redraw() {
    const fit = model();
    const result = fit.measure(testPoint(), test.valueAsNumber);
    const flagged = result.density < fit.threshold;
    const side = dials.parentNode.clientWidth;
    for (const drawing of [dials, dice, counts]) clear(drawing, side);
    drawBumps(fit);
    chainPanels.dials(dials, side, fit.speeds, data, testPoint());
    if (drawn !== `${fit.key} ${side}`) {
      drawn = `${fit.key} ${side}`;
      clear(matrix, side);
      chainPanels.matrix(matrix, side, fit.rho);
    }
    chainPanels.dice(dice, side, fit.matrixDie, result);
    chainPanels.counts(counts, side, result.counts, shots);
    drawDensity(fit, result.density, flagged);
    add.ariaDisabled = data.length >= MOST_POINTS;
    remove.ariaDisabled = data.length <= 1;
    const zeros = result.counts[0];
    readout.textContent =
      `${zeros} of ${shots.toLocaleString("en")} runs gave 0, so the density is ` +
      `${(zeros / shots).toFixed(3)} ÷ ${fit.normaliser.toFixed(2)} = ${result.density.toFixed(2)}: `;
    html(readout, "b", { class: flagged ? "chain-verdict flagged" : "chain-verdict" }, flagged ? "anomaly" : "ordinary");
  }

  return redraw;
};
