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
  if (scope !== document) for (const side of all(".bd-sidebar-primary, .bd-sidebar-secondary")) side.replaceChildren();

  // Contrast is the slow rule. Texts that are painted alike share a verdict, so two stand for all.
  const twoOfEachLook = () => {
    const backdrops = new Map([[null, ""]]);
    const backdrop = (box) => {
      if (!backdrops.has(box)) {
        const { backgroundColor, backgroundImage, opacity, filter } = getComputedStyle(box);
        const paint = [backgroundColor, backgroundImage, opacity, filter].join();
        const isClear = paint === "rgba(0, 0, 0, 0),none,1,none";
        backdrops.set(box, backdrop(box.parentElement) + (isClear ? "" : paint));
      }
      return backdrops.get(box);
    };
    const hasText = (box) => [...box.childNodes].some((x) => x.nodeName === "#text" && /\w/.test(x.data));
    const look = (box) => {
      const { color, fill, fontSize, fontWeight, textShadow } = getComputedStyle(box);
      return [box.tagName, color, fill, fontSize, fontWeight, textShadow, backdrop(box)].join();
    };
    const texts = [...scope.querySelectorAll("*")].filter((box) => hasText(box) && box.checkVisibility());
    // axe-core gives no verdict on a text of one character, so the longest is among the two.
    const longer = (a, b) => (b.textContent.length > a.textContent.length ? b : a);
    return [...Map.groupBy(texts, look).values()].flatMap((alike) => [alike[0], alike.reduce(longer)]);
  };
  axe.configure({ rules: [{ id: "color-contrast", selector: "[data-judged]" }] });

  const faults = [];
  // The theme changes only colours, so the dark one needs only that rule.
  for (const [theme, rules] of [["light", {}], ["dark", { runOnly: ["color-contrast"] }]]) {
    document.documentElement.dataset.theme = theme;
    await new Promise(requestAnimationFrame);
    for (const text of twoOfEachLook()) text.dataset.judged = "";
    if (rules.runOnly) {
      for (const block of all("article section > :not([data-judged], :has([data-judged]))")) block.style.display = "none";
    }
    const options = { ...rules, preload: false, resultTypes: ["violations"] };
    for (const { id, impact, nodes } of (await axe.run(scope, options)).violations) {
      if (!["serious", "critical"].includes(impact)) continue;
      faults.push(...nodes.map((x) => `${id} (${theme}): ${x.target} ${x.failureSummary}`));
    }
  }
  return faults;
}
