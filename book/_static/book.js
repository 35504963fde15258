// Keeps maths with its punctuation, and gives whatever is too wide for the page a scrolling box
// that the keyboard can reach.
(() => {
  const BOXES = "mjx-container, pre, div, table";

  function keepPunctuationWithMaths() {
    for (const maths of document.querySelectorAll("article span.math")) {
      const { previousSibling: before, nextSibling: after } = maths;
      const opening = before?.data?.match(/[(“‘]+$/)?.[0] ?? "";
      const closing = after?.data?.match(/^[,.;:?!)”’]+/)?.[0] ?? "";
      if (!opening && !closing) continue;
      if (opening) before.data = before.data.slice(0, -opening.length);
      if (closing) after.data = after.data.slice(closing.length);
      const unbroken = Object.assign(document.createElement("span"), { className: "ep-unbroken" });
      maths.replaceWith(unbroken);
      unbroken.append(opening, maths, closing);
    }
  }

  function boxWideInlineMaths(article) {
    const formulas = [...article.querySelectorAll("mjx-container:not([display])")];
    const wide = formulas.map((formula) => {
      const block = formula.closest("p, li, dd, div");
      const width = formula.firstElementChild.getBoundingClientRect().width;
      const punctuation = formula.closest(".ep-unbroken") ? 12 : 0;
      return !formula.closest("td, th, .ep-math") && width + punctuation > block.clientWidth + 1;
    });
    formulas.forEach((formula, index) => formula.classList.toggle("ep-wide", wide[index]));
  }

  function shadeEdge(box) {
    box.classList.toggle("ep-more-right", box.scrollLeft + box.clientWidth < box.scrollWidth - 2);
  }

  function markScrollingBoxes(article) {
    const boxes = [...article.querySelectorAll(BOXES)];
    const scrolls = boxes.map(
      (box) => box.scrollWidth > box.clientWidth && getComputedStyle(box).overflowX === "auto",
    );
    boxes.forEach((box, index) => {
      if (scrolls[index]) box.tabIndex = 0;
      else if (box.matches(".ep-scrolls")) box.removeAttribute("tabindex");
      box.classList.toggle("ep-scrolls", scrolls[index]);
      if (!scrolls[index]) box.classList.remove("ep-more-right");
    });
    boxes.filter((_, index) => scrolls[index]).forEach(shadeEdge);
  }

  addEventListener("DOMContentLoaded", keepPunctuationWithMaths);
  addEventListener("load", async () => {
    await window.MathJax?.startup?.promise;
    const article = document.querySelector("article");
    if (!article) return; // the search page
    const update = () => {
      boxWideInlineMaths(article);
      markScrollingBoxes(article);
    };
    update();
    new ResizeObserver(() => requestAnimationFrame(update)).observe(article);
    article.addEventListener("scroll", (event) => shadeEdge(event.target), true);
    // Typesetting moves everything, so a link to a claim has to find its place again.
    const arrived = performance.getEntriesByType("navigation")[0]?.type === "navigate";
    if (arrived) document.querySelector(":target")?.scrollIntoView({ behavior: "instant" });
  });
})();
