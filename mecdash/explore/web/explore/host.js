// Where the live view meets the Streamlit page around it.

/** Holds a click on another page's link back until the server has the last move. @param {LiveView} app */
export function finishBeforeLeaving(app) {
  let isRepeat = false;
  const onClick = (event) => {
    const anchor = event.target.closest(".st-key-nav a:not(.st-key-nav-here a)");
    if (!anchor || isRepeat || event.ctrlKey || event.metaKey) return;
    event.preventDefault();
    event.stopPropagation();
    app.endTour();
    app.link.finish(() => {
      isRepeat = true;
      anchor.click();
      isRepeat = false;
    });
  };
  app.listen(document, "click", onClick, true);
}

/**
 * Streamlit reports a lost server in a modal dialog, which would block sliders that need no server.
 * Once closed, it stays away until the next outage.
 * @param {LiveView} app
 */
export function replaceConnectionDialog(app) {
  const observer = new MutationObserver(() => {
    if (!app.isAlive()) return observer.disconnect();
    if (document.querySelector("[data-test-connection-state=CONNECTED]")) return;
    const close = document.querySelector("[data-testid=stDialog] button[aria-label=Close]");
    if (!(close instanceof HTMLElement)) return;
    close.click();
    app.link.onStatus(false);
    app.link.sync();
  });
  observer.observe(document.body, { childList: true });
}
