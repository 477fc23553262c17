// Two things that Streamlit leaves undone when the page changes. Every page runs this, and the first one counts.
if (!window.navigationIsWatched) {
  window.navigationIsWatched = true;

  // A new page would open scrolled as far as the last one was, past its headline.
  let path = location.pathname;
  new MutationObserver(() => {
    if (location.pathname !== path) document.querySelector("[data-testid=stMain]")?.scrollTo(0, 0);
    path = location.pathname;
  }).observe(document.head, { childList: true, subtree: true });

  // A tap on a page link ends typing and asks for the page in the same instant. Streamlit then sends the edit
  // last, which cancels the change of page. So such a click waits until the edit has gone.
  const WAIT = 150; // Milliseconds.
  let typingEnded = -Infinity;
  addEventListener("focusout", ({ target }) => target.matches("input") && (typingEnded = performance.now()), true);
  addEventListener(
    "click",
    (event) => {
      const link = event.target.closest(".st-key-navigation a");
      const opensElsewhere = event.ctrlKey || event.metaKey || event.shiftKey;
      if (!link || !event.isTrusted || opensElsewhere || performance.now() - typingEnded > WAIT) return;
      event.preventDefault();
      event.stopPropagation();
      const links = () => [...document.querySelectorAll(".st-key-navigation a")];
      const place = links().indexOf(link);
      setTimeout(() => links()[place]?.click(), WAIT);
    },
    true,
  );
}
