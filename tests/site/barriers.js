// Lists what axe-core finds serious on the open page, in both themes. It spoils the page.
async () => {
  const all = (selector) => [...document.querySelectorAll(selector)];

  // axe-core's time grows with the number of elements, and most are glyphs or tokens of code.
  // So it gets each formula as plain text, and each colour of code once in each kind of place.
  for (const formula of all("mjx-container")) formula.replaceWith("formula");
  const seen = new Set();
  for (const token of all(".highlight pre span, code span, .sig span:not(:has(*))")) {
    const box = token.closest(".admonition, .cell_output, details, table, a, .sig");
    const kind = [token.className, token.parentElement.className, box?.className].join();
    if (seen.has(kind)) token.replaceWith(token.textContent);
    seen.add(kind);
  }
  document.body.normalize();

  const still = document.createElement("style");
  still.textContent = "* { transition: none !important; animation: none !important; }";
  document.head.append(still);

  // Every page has the same frame, so it is judged in full on the front page alone.
  const scope = location.pathname.includes("00_front") ? document : all("article")[0] ?? document;
  const faults = [];
  // The theme changes only colours, so the dark one needs only that rule.
  for (const [theme, rules] of [["light", {}], ["dark", { runOnly: ["color-contrast"] }]]) {
    document.documentElement.dataset.theme = theme;
    await new Promise(requestAnimationFrame);
    const options = { ...rules, preload: false, resultTypes: ["violations"] };
    for (const { id, impact, nodes } of (await axe.run(scope, options)).violations) {
      if (!["serious", "critical"].includes(impact)) continue;
      faults.push(...nodes.map((x) => `${id} (${theme}): ${x.target} ${x.failureSummary}`));
    }
  }
  return faults;
}
