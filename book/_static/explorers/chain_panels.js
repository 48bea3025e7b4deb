// The four small panels of the chain explorer. Each fills a square that is `side` pixels wide.
Explorers.chainPanels = (() => {
  const { svg } = Explorers;
  const MOST_HANDS = 16; // In a larger matrix a cell is too small for its arrow.
  const SHADES = 12;
  // A path with round caps draws many dots as one element.
  const dot = (x, y) => `M${x.toFixed(1)} ${y.toFixed(1)}h0`;
  const edges = (die) => die.reduce((ends, chance) => [...ends, ends.at(-1) + chance], [0]);

  function arrow(cx, cy, length, angle) {
    const [x, y] = [cx + length * Math.cos(angle), cy - length * Math.sin(angle)];
    const barb = (turn) =>
      `M${x} ${y}l${-0.32 * length * Math.cos(angle + turn)} ${0.32 * length * Math.sin(angle + turn)}`;
    return `M${cx} ${cy}L${x} ${y}${barb(0.5)}${barb(-0.5)}`;
  }

  function dials(drawing, side, speeds, data, x) {
    const columns = Math.ceil(Math.sqrt(speeds.length));
    const pitch = side / columns;
    const top = (side - pitch * Math.ceil(speeds.length / columns)) / 2;
    const [r, weight] = [0.42 * pitch, Math.min(1, 0.3 + pitch / 80)];
    let [rims, hands] = ["", ""];
    speeds.forEach((speed, j) => {
      const [cx, cy] = [pitch * ((j % columns) + 0.5), top + pitch * (Math.floor(j / columns) + 0.5)];
      svg(drawing, "circle", { class: "dial", cx, cy, r });
      for (const point of data) rims += dot(cx + r * Math.cos(speed * point), cy - r * Math.sin(speed * point));
      hands += arrow(cx, cy, 0.88 * r, speed * x);
    });
    svg(drawing, "path", { class: "specks data", d: rims, "stroke-width": 4 * weight ** 1.5 });
    svg(drawing, "path", { class: "hands test", d: hands, "stroke-width": 2.4 * weight });
  }

  // An entry is an average arrow. Its shade is its length, which is 1/d on the diagonal.
  function matrix(drawing, side, rho) {
    const [d, pitch] = [rho.length, side / rho.length];
    const shades = Array(SHADES + 1).fill("");
    let hands = "";
    rho.forEach(({ re, im }, k) =>
      re.forEach((_, j) => {
        const [length, angle] = [d * Math.hypot(re[j], im[j]), Math.atan2(im[j], re[j])];
        shades[Math.round(SHADES * length)] += `M${k * pitch} ${j * pitch}h${pitch}v${pitch}h${-pitch}z`;
        const [dx, dy] = [Math.cos(angle), -Math.sin(angle)].map((part) => 0.4 * pitch * length * part);
        if (d <= MOST_HANDS) hands += arrow(pitch * (k + 0.5) - dx, pitch * (j + 0.5) - dy, 0.8 * pitch * length, angle);
      }),
    );
    const darkest = hands ? 0.34 : 0.85;
    shades.forEach((cells, shade) =>
      svg(drawing, "path", { class: "solid", d: cells, opacity: (darkest * shade) / SHADES }),
    );
    svg(drawing, "path", { class: "hands", d: hands, "stroke-width": Math.min(1.8, pitch / 16) });
    svg(drawing, "rect", { class: "dial", width: side, height: side });
  }

  // One die cuts the square into columns and the other into rows. A run is a random spot in it.
  function dice(drawing, side, matrixDie, { testDie, rolls }) {
    const [margin, size] = [26, side - 26];
    const at = (share) => margin + size * share;
    const [across, down] = [edges(matrixDie).map(at), edges(testDie).map(at)];
    svg(drawing, "text", { x: at(0.5), y: 4 }, "the matrix’s die");
    svg(drawing, "text", { class: "test", transform: `translate(4 ${at(0.5)}) rotate(-90)` }, "the test point’s die");
    svg(drawing, "rect", { class: "face", x: margin, y: 13, width: size, height: 12 });
    svg(drawing, "rect", { class: "face test", x: 13, y: margin, width: 12, height: size });
    let [cuts, notches] = ["", ""];
    matrixDie.forEach((_, k) => {
      const [x, y] = [across[k], down[k]];
      const [width, height] = [across[k + 1] - x, down[k + 1] - y];
      svg(drawing, "rect", { class: "match", x, y, width, height });
      if (width > 11) svg(drawing, "text", { class: "pip", x: x + width / 2, y: 19 }, k);
      if (height > 11) svg(drawing, "text", { class: "pip", x: 19, y: y + height / 2 }, k);
      // The edges of many thin faces would run together.
      if (width > 2) [cuts, notches] = [`${cuts}M${x + width} ${margin}v${size}`, `${notches}M${x + width} 13v12`];
      if (height > 2) [cuts, notches] = [`${cuts}M${margin} ${y + height}h${size}`, `${notches}M13 ${y + height}h12`];
    });
    svg(drawing, "path", { class: "notch", d: notches });
    svg(drawing, "path", { class: "dial", d: `${cuts}M${margin} ${margin}H${side}V${side}H${margin}z` });
    const spots = (matched) =>
      rolls.filter(({ outcome }) => !outcome === matched).map((roll) => dot(at(roll.across), at(roll.down))).join("");
    svg(drawing, "path", { class: "specks missed", d: spots(false) });
    svg(drawing, "path", { class: "specks matched", d: spots(true) });
  }

  function circuit(drawing, side) {
    const [upper, lower] = [13, 40];
    const [load, turn, compare, meter] = [17, 0.3 * side + 20, 0.62 * side + 15, side - 12];
    const box = (x, y, style, label) => {
      const width = Math.max(24, 10 + 5.6 * label.length);
      svg(drawing, "rect", { class: `box ${style}`, x: x - width / 2, y: y - 11, width, height: 22, rx: 3 });
      svg(drawing, "text", { class: `small ${style}`, x, y }, label);
    };
    svg(drawing, "path", { class: "axis", d: `M${load} ${upper}H${meter}M${load} ${lower}H${side}` });
    box(load, upper, "test", "load");
    box(turn, upper, "", "rotate");
    box(load, lower, "", "load");
    svg(drawing, "circle", { class: "box", cx: compare, cy: upper, r: 8 });
    svg(drawing, "circle", { class: "solid", cx: compare, cy: lower, r: 3.5 });
    svg(drawing, "path", { class: "axis", d: `M${compare} ${lower}V${upper - 8}m-8 8h16` });
    box(meter, upper, "", "");
    svg(drawing, "path", { class: "axis", d: `M${meter - 9} ${upper + 5}a9 9 0 0 1 18 0m-9 0l7 -12` });
  }

  function counts(drawing, side, tally, shots) {
    circuit(drawing, side);
    const [base, pitch] = [side - 15, side / tally.length];
    const tall = (count) => ((base - 74) * count) / Math.max(0.6 * shots, ...tally);
    tally.forEach((count, outcome) => {
      const [x, width] = [pitch * (outcome + 0.08), Math.max(outcome ? 0 : 3, 0.84 * pitch)];
      svg(drawing, "rect", { class: outcome ? "bar" : "bar zero", x, y: base - tall(count), width, height: tall(count) });
      if (outcome % (tally.length > 8 ? tally.length / 4 : 1) === 0) svg(drawing, "text", { x: x + width / 2, y: base + 10 }, outcome);
    });
    svg(drawing, "line", { class: "axis", x1: 0, x2: side, y1: base, y2: base });
    const middle = Math.max(1.5, pitch / 2);
    svg(drawing, "line", { class: "leader", x1: middle, x2: middle, y1: 72, y2: base - tall(tally[0]) });
    svg(drawing, "text", { class: "start tally", x: Math.max(0, middle - 14), y: 64 }, `${tally[0]} zeros`);
  }

  return { dot, dials, matrix, dice, counts };
})();
