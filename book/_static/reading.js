// What a reader does on a page: follow a link into a fold, answer a quiz, and scroll what is wide.
(() => {
  const all = (selector, within = document) => [...within.querySelectorAll(selector)];

  function openFoldsAround(hash) {
    const target = document.getElementById(decodeURIComponent(hash.slice(1)));
    let opened = false;
    for (let box = target; box; box = box.parentElement) {
      if (box.matches("details:not([open])")) opened = box.open = true;
      if (box.matches(".toggle-hidden")) {
        box.querySelector(".admonition-title").click();
        opened = true;
      }
    }
    if (opened) target.scrollIntoView();
  }

  function offerChoices(quiz, index) {
    const question = quiz.querySelector(".quiz-question");
    question.id ||= `quiz-${index}`;
    quiz.setAttribute("role", "group");
    quiz.setAttribute("aria-labelledby", question.id);
    const reasons = all(".quiz-reason", quiz);
    all(".quiz-choices > li", quiz).forEach((item, place) => {
      const text = item.firstElementChild;
      const button = document.createElement("button");
      const feedback = document.createElement("div");
      const reason = reasons[place];
      text.id = `quiz-${index}-${place}`;
      button.id = `${text.id}-letter`;
      button.type = "button";
      button.textContent = String.fromCharCode(65 + place);
      button.setAttribute("aria-labelledby", `${button.id} ${text.id}`);
      feedback.setAttribute("role", "status");
      item.prepend(button);
      item.append(feedback);
      item.addEventListener("click", () => {
        if (feedback.hasChildNodes()) return;
        item.classList.add(reason.matches(".right") ? "right" : "wrong");
        feedback.append(reason.cloneNode(true));
      });
    });
    quiz.classList.add("live");
  }

  // A formula that is cut off can look complete, so say that there is more.
  function markIfItScrolls(box) {
    const scrolls = box.scrollWidth > box.clientWidth + 2;
    const frame = box.closest("div.math") ?? box;
    let hint = frame.nextElementSibling?.matches(".scroll-hint") && frame.nextElementSibling;
    if (scrolls && !hint) {
      hint = Object.assign(document.createElement("div"), { className: "scroll-hint" });
      hint.textContent = "Scroll sideways for the rest →";
      hint.setAttribute("aria-hidden", "true");
      frame.after(hint);
      box.tabIndex = 0;
    } else if (!scrolls && hint) {
      hint.remove();
    }
  }

  function watchWideBoxes() {
    const watcher = new ResizeObserver((changes) =>
      requestAnimationFrame(() => changes.forEach(({ target }) => markIfItScrolls(target))),
    );
    const boxes = "div.math > mjx-container, pre, .pst-scrollable-table-container";
    all(`article :is(${boxes})`).forEach((box) => watcher.observe(box));
  }

  // The solutions' buttons all come with the same label, and the sidebar's with none.
  function nameToggles() {
    for (const button of all("button.toggle-button")) {
      button.setAttribute("aria-label", button.parentElement.textContent.trim());
    }
    for (const summary of all(".has-children > details > summary")) {
      const page = summary.closest("li").querySelector("a").textContent;
      summary.setAttribute("aria-label", `Pages under ${page}`);
    }
  }

  document.addEventListener("DOMContentLoaded", () => all(".quiz").forEach(offerChoices));
  addEventListener("hashchange", () => openFoldsAround(location.hash));
  // A second click on the same link changes no hash.
  document.addEventListener("click", ({ target }) => {
    const link = target.closest("a[href]");
    if (link?.hash && link.href === location.href) openFoldsAround(link.hash);
  });
  addEventListener("beforeprint", () => all("details.fold").forEach((fold) => (fold.open = true)));
  addEventListener("load", async () => {
    nameToggles();
    await window.MathJax?.startup?.promise;
    openFoldsAround(location.hash);
    watchWideBoxes();
  });
})();
