Explorers.kinds.threshold = (root, numbers) => {
  const { html, svg, slider, move, clear, place, scale, points, xAxis, unitAxis, legend } = Explorers;
  const { scores, labels, heights, cuts, flagged, hits, precision, recall, f1 } = numbers;
  const controls = html(root, "div", { class: "explorer-controls" });
  const cut = slider(controls, "Threshold", cuts.length, numbers.start, (i) => cuts[i].toFixed(2).replace("-", "−"));
  legend(root, [["line green", "precision"], ["line purple dashed", "recall"]]);
  const drawing = svg(root, "svg", {
    class: "draggable",
    role: "img",
    "aria-label": "The scores of both classes, and precision and recall at each threshold",
  });
  const readout = html(root, "output");
  const [low, high] = [cuts[0], cuts.at(-1)];
  let x;

  function drag(event) {
    if (!event.buttons) return;
    drawing.setPointerCapture(event.pointerId);
    const [at] = place(drawing, event);
    const gaps = cuts.map((value) => Math.abs(x(value) - at));
    move(cut, gaps.indexOf(Math.min(...gaps)));
  }
  drawing.addEventListener("pointerdown", drag);
  drawing.addEventListener("pointermove", drag);

  return () => {
    const i = cut.valueAsNumber;
    x = scale(low, high, 62, clear(drawing, 290) - 10);
    const [row, y, at] = [scale(0, 1, 88, 32), scale(0, 1, 248, 126), x(cuts[i])];
    svg(drawing, "rect", { class: "area", x: x(low), y: 8, width: at - x(low), height: 240 });
    ["normal", "anomaly"].forEach((name, k) =>
      svg(drawing, "text", { class: "end", x: x(low) - 6, y: row(k) }, name),
    );
    scores.forEach((score, k) => {
      const [cx, cy] = [x(score), row(heights[k])];
      if (labels[k]) svg(drawing, "path", { class: "line red", d: `M${cx - 4} ${cy - 4}l8 8m0 -8l-8 8` });
      else svg(drawing, "circle", { class: "dot", cx, cy, r: 2.5 });
    });
    unitAxis(drawing, y, x(low), x(high), "share");
    // A share holds from the last flagged score to the next one.
    const edges = flagged.flatMap((count) => [scores[count - 1] ?? low, scores[count] ?? high]);
    const steps = (shares, skip) =>
      points(edges.slice(skip), shares.flatMap((share) => [share, share]).slice(skip), x, y);
    svg(drawing, "polyline", { class: "line green", points: steps(precision, 2) });
    svg(drawing, "polyline", { class: "line purple dashed", points: steps(recall, 0) });
    xAxis(drawing, x, low, high, y(0), "log density (shaded rows are flagged)");
    svg(drawing, "line", { class: "line", x1: at, x2: at, y1: 8, y2: y(0) });
    svg(drawing, "circle", { class: "solid", cx: at, cy: 8, r: 7 });
    readout.textContent =
      `Flagged: ${flagged[i]} of ${scores.length} rows, with ${hits[i]} of the ${hits.at(-1)} anomalies. ` +
      `Precision ${flagged[i] ? precision[i].toFixed(3) : "undefined"}, ` +
      `recall ${recall[i].toFixed(3)}, F1 ${f1[i].toFixed(3)}.`;
  };
};
