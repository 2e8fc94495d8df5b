"""What a visitor has to take in before scrolling."""

_COUNT = """() => {
  const isOnScreen = (node, box = node.getBoundingClientRect()) =>
    node.checkVisibility({ visibilityProperty: true, opacityProperty: true }) &&
    !node.closest(".screen-reader-only, [data-testid=stSkipToContent]") &&
    box.width > 0 && box.bottom > 0 && box.top < innerHeight &&
    box.right > 0 && box.left < innerWidth;
  const shown = (css) => [...document.querySelectorAll(css)].filter((node) => isOnScreen(node));
  const texts = shown("input[type=text]").map((box) => box.value);
  texts.push(...shown("select").map((choice) => choice.selectedOptions[0].text));
  const [walker, range] = [document.createTreeWalker(document.body, NodeFilter.SHOW_TEXT), new Range()];
  while (walker.nextNode()) {
    range.selectNode(walker.currentNode);
    const { data, parentElement } = walker.currentNode;
    if (isOnScreen(parentElement, range.getBoundingClientRect())) texts.push(data);
  }
  return {
    words: texts.join(" ").match(/\\p{L}{2,}/gu),
    controls: shown("button, input, select, summary, a[href]").map((node) => node.outerHTML),
    terms: shown(".term:not(.repeated)").map((node) => node.textContent),
  };
}"""


def first_screen(page):
    """Its words, as runs of two or more letters, its controls and its dotted terms. The navigation counts."""
    return page.evaluate(_COUNT)
