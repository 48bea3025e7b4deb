// The method, for the chain explorer. Its data can change, so its numbers cannot be stored.
// A complex vector is { re, im }, and a matrix is a list of its columns.
Explorers.chain = (() => {
  const MAX_SWEEPS = 30;
  const NEGLIGIBLE = 1e-18;
  const sum = (values) => values.reduce((total, value) => total + value, 0);
  const zeros = (d) => ({ re: Array(d).fill(0), im: Array(d).fill(0) });

  function state(x, speeds) {
    const length = 1 / Math.sqrt(speeds.length);
    return {
      re: speeds.map((speed) => length * Math.cos(speed * x)),
      im: speeds.map((speed) => length * Math.sin(speed * x)),
    };
  }

  function overlap(a, b) {
    let [re, im] = [0, 0];
    for (let i = 0; i < a.re.length; i++) {
      re += a.re[i] * b.re[i] + a.im[i] * b.im[i];
      im += a.re[i] * b.im[i] - a.im[i] * b.re[i];
    }
    return { re, im };
  }

  function densityMatrix(states) {
    const d = states[0].re.length;
    return Array.from({ length: d }, (_, k) => {
      const column = zeros(d);
      for (const { re, im } of states) {
        for (let j = 0; j < d; j++) {
          column.re[j] += (re[j] * re[k] + im[j] * im[k]) / states.length;
          column.im[j] += (im[j] * re[k] - re[j] * im[k]) / states.length;
        }
      }
      return column;
    });
  }

  // Replace a by cos·a + conj(sin)·b, and b by cos·b − sin·a, where sin is complex.
  function rotate(a, b, cos, sin) {
    for (let i = 0; i < a.re.length; i++) {
      const aRe = a.re[i], aIm = a.im[i], bRe = b.re[i], bIm = b.im[i];
      a.re[i] = cos * aRe + sin.re * bRe + sin.im * bIm;
      a.im[i] = cos * aIm + sin.re * bIm - sin.im * bRe;
      b.re[i] = cos * bRe - sin.re * aRe + sin.im * aIm;
      b.im[i] = cos * bIm - sin.re * aIm - sin.im * aRe;
    }
  }

  // One-sided Jacobi: rotate pairs of columns until all are orthogonal. The same rotations turn
  // the identity into the eigenvectors, and the columns' lengths are the eigenvalues.
  function spectrum(rho) {
    const columns = structuredClone(rho);
    const vectors = rho.map(() => zeros(rho.length));
    vectors.forEach((vector, k) => (vector.re[k] = 1));
    const squaredLength = (column) => overlap(column, column).re;
    for (let sweep = 0, moved = true; moved && sweep < MAX_SWEEPS; sweep++) {
      moved = false;
      for (let q = 1; q < rho.length; q++) {
        for (let p = 0; p < q; p++) {
          const { re, im } = overlap(columns[p], columns[q]);
          const size = Math.hypot(re, im);
          const [first, second] = [squaredLength(columns[p]), squaredLength(columns[q])];
          if (size < NEGLIGIBLE + 1e-12 * Math.sqrt(first * second)) continue;
          const angle = Math.atan((2 * size) / (first - second)) / 2;
          const sin = { re: (Math.sin(angle) * re) / size, im: (Math.sin(angle) * im) / size };
          rotate(columns[p], columns[q], Math.cos(angle), sin);
          rotate(vectors[p], vectors[q], Math.cos(angle), sin);
          moved = true;
        }
      }
    }
    return columns
      .map((column, k) => ({ value: Math.sqrt(squaredLength(column)), vector: vectors[k] }))
      .sort((a, b) => b.value - a.value);
  }

  // Seeded, so that going back to a test point brings back its counts (Mulberry32).
  function generator(seed) {
    return () => {
      seed = (seed + 0x6d2b79f5) | 0;
      let bits = Math.imul(seed ^ (seed >>> 15), seed | 1);
      bits ^= bits + Math.imul(bits ^ (bits >>> 7), bits | 61);
      return ((bits ^ (bits >>> 14)) >>> 0) / 2 ** 32;
    };
  }

  // A die is the interval from 0 to 1, cut into faces as long as their probabilities.
  function face(die, at) {
    let k = 0;
    for (let end = die[0]; end <= at && k < die.length - 1; end += die[k]) k++;
    return k;
  }

  // As NumPy's quantile.
  function quantile(values, share) {
    const sorted = [...values].sort((a, b) => a - b);
    const place = share * (sorted.length - 1);
    const [below, above] = [sorted[Math.floor(place)], sorted[Math.ceil(place)]];
    return below + (place % 1) * (above - below);
  }

  function fit(data, weights, { gamma, shots, contamination }) {
    const speeds = weights.map((weight) => Math.sqrt(gamma) * weight);
    const normaliser = Math.sqrt(Math.PI / gamma);
    const rho = densityMatrix(data.map((x) => state(x, speeds)));
    const pairs = spectrum(rho);
    const matrixDie = pairs.map(({ value }) => value);

    function dice(x) {
      const psi = state(x, speeds);
      const overlaps = pairs.map(({ vector }) => overlap(vector, psi));
      const testDie = overlaps.map(({ re, im }) => re ** 2 + im ** 2);
      return { testDie, match: sum(testDie.map((chance, k) => chance * matrixDie[k])) };
    }

    // The CNOTs leave the XOR of the two faces in the register that is measured.
    function measure(x, seed) {
      const [{ testDie, match }, random] = [dice(x), generator(seed)];
      const counts = speeds.map(() => 0);
      const rolls = Array.from({ length: shots }, () => {
        const [across, down] = [random(), random()];
        const outcome = face(matrixDie, across) ^ face(testDie, down);
        counts[outcome]++;
        return { across, down, outcome };
      });
      return { testDie, match, rolls, counts, density: counts[0] / shots / normaliser };
    }

    const bump = (x, centre) => Math.exp(-gamma * (x - centre) ** 2) / normaliser / data.length;
    const kde = (x) => sum(data.map((centre) => bump(x, centre)));
    const threshold = quantile(data.map((x) => dice(x).match / normaliser), contamination);
    const floor = 1 / speeds.length / normaliser;
    return { speeds, normaliser, rho, matrixDie, threshold, floor, bump, kde, measure };
  }

  return { fit };
})();
