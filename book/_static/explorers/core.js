// What the explorers share. Their numbers come from qdemde_lib.notebook.explorers.
window.Explorers = (() => {
  const kinds = {};

  function fill(node, parent, attributes, text) {
    for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, value);
    if (text !== undefined) node.textContent = text;
    return parent.appendChild(node);
  }
  const html = (parent, tag, attributes = {}, text) =>
    fill(document.createElement(tag), parent, attributes, text);
  const svg = (parent, tag, attributes = {}, text) =>
    fill(document.createElementNS("http://www.w3.org/2000/svg", tag), parent, attributes, text);

  // A native range input, so that the keyboard and screen readers need nothing more.
  function slider(parent, name, count, start, describe) {
    const label = html(parent, "label");
    html(label, "span", {}, name);
    const input = html(label, "input", { type: "range", min: 0, max: count - 1, value: start });
    const shown = html(label, "span", { class: "explorer-value", "aria-hidden": true });
    const update = () => {
      shown.textContent = describe(input.valueAsNumber);
      input.setAttribute("aria-valuetext", shown.textContent);
    };
    input.addEventListener("input", update);
    // The theme turns the page on an arrow key.
    parent.addEventListener("keydown", (event) => event.stopPropagation());
    update();
    return input;
  }

  function move(input, value) {
    input.value = value;
    input.dispatchEvent(new Event("input", { bubbles: true }));
  }

  // Empty a drawing. One unit is one pixel, so that labels keep their size on a phone.
  function clear(drawing, height) {
    drawing.replaceChildren();
    drawing.setAttribute("height", height);
    return drawing.parentNode.clientWidth;
  }

  // Where a pointer is in a drawing. A slide is scaled, so its pixels are not the screen's.
  function place(drawing, event) {
    const box = drawing.getBoundingClientRect();
    const zoom = box.width / drawing.parentNode.clientWidth;
    return [(event.clientX - box.left) / zoom, (event.clientY - box.top) / zoom];
  }

  const scale = (a, b, from, to) => (value) => from + ((value - a) / (b - a)) * (to - from);
  const points = (xs, ys, x, y) => xs.map((value, i) => `${x(value)},${y(ys[i])}`).join(" ");

  function xAxis(drawing, x, low, high, level, title) {
    const rough = (high - low) / 6;
    const power = 10 ** Math.floor(Math.log10(rough));
    const step = power * [1, 2, 5, 10].find((factor) => factor * power >= rough);
    svg(drawing, "line", { class: "axis", x1: x(low), x2: x(high), y1: level, y2: level });
    for (let i = Math.ceil(low / step); i * step <= high; i++) {
      const at = x(i * step);
      svg(drawing, "line", { class: "axis", x1: at, x2: at, y1: level, y2: level + 4 });
      svg(drawing, "text", { x: at, y: level + 14 }, `${+(i * step).toPrecision(6)}`.replace("-", "−"));
    }
    svg(drawing, "text", { x: (x(low) + x(high)) / 2, y: level + 32 }, title);
  }

  function unitAxis(drawing, y, left, right, title) {
    for (const value of [0, 0.5, 1]) {
      svg(drawing, "line", { class: "grid", x1: left, x2: right, y1: y(value), y2: y(value) });
      svg(drawing, "text", { class: "end", x: left - 6, y: y(value) }, value);
    }
    svg(drawing, "text", { transform: `translate(9 ${y(0.5)}) rotate(-90)` }, title);
  }

  function legend(parent, entries) {
    const list = html(parent, "div", { class: "explorer-legend" });
    for (const [style, name] of entries) {
      const entry = html(list, "span");
      const swatch = svg(entry, "svg", { width: 26, height: 10, "aria-hidden": true });
      svg(swatch, "line", { class: style, x1: 0, x2: 26, y1: 5, y2: 5 });
      entry.append(name);
    }
  }

  // The still picture gives way only once its explorer has been drawn.
  document.addEventListener("DOMContentLoaded", () => {
    for (const root of document.querySelectorAll(".explorer")) {
      const live = html(root, "div", { class: "explorer-live" });
      const numbers = JSON.parse(root.querySelector("script").textContent);
      const draw = kinds[root.dataset.kind](live, numbers);
      live.addEventListener("input", draw);
      new ResizeObserver(() => requestAnimationFrame(draw)).observe(root);
      draw();
      root.classList.add("ready");
    }
  });

  return { kinds, html, svg, slider, move, clear, place, scale, points, xAxis, unitAxis, legend };
})();
