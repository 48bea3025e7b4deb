Explorers.kinds.kernel = (root, numbers) => {
  const { html, svg, slider, clear, scale, points, xAxis, unitAxis, legend } = Explorers;
  const { sizes, gammas, names, distances, exact, curves, errors } = numbers;
  const styles = ["line orange", "line blue dashed"];
  const controls = html(root, "div", { class: "explorer-controls" });
  const fewFeatures = Math.min(1, sizes.length - 1); // Start where there are tall bumps to watch.
  const size = slider(controls, "Features d", sizes.length, fewFeatures, (i) => sizes[i]);
  const gamma = slider(controls, "γ", gammas.length, gammas.length >> 1, (i) => gammas[i]);
  legend(root, [["band", "kernel"], ...names.map((name, k) => [styles[k], name]), ["dotted", "1/d"]]);
  const drawing = svg(root, "svg", { role: "img", "aria-label": "Squared overlap against distance" });
  const readout = html(root, "output");

  return () => {
    const [i, j, far] = [size.valueAsNumber, gamma.valueAsNumber, distances.at(-1)];
    const x = scale(0, far, 48, clear(drawing, 250) - 8);
    const y = scale(0, 1, 208, 10);
    unitAxis(drawing, y, x(0), x(far), "squared overlap");
    const outline = points([0, ...distances, far], [0, ...exact[j], 0], x, y);
    svg(drawing, "polygon", { class: "area", points: outline });
    const floor = y(1 / sizes[i]);
    svg(drawing, "line", { class: "dotted", x1: x(0), x2: x(far), y1: floor, y2: floor });
    curves[i][j].forEach((curve, k) =>
      svg(drawing, "polyline", { class: styles[k], points: points(distances, curve, x, y) }),
    );
    xAxis(drawing, x, 0, far, y(0), "distance between the two points");
    const each = names.map((name, k) => `${name} ${errors[i][j][k].toFixed(3)}`);
    readout.textContent = `Root mean square error: ${each.join(", ")}.`;
  };
};
