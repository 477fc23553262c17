// Two sliders and the heatmap beside them move one point on a lattice of figures that the engine computed.
// Nothing here calculates a value, and nothing reaches the server until the user lets go.

const CLICK_REACH = 4; // Pixels that a pointer may stray and still click.
const instances = new WeakMap();

export default function (component) {
  const root = component.parentElement.querySelector(".tv-sliders");
  if (!instances.has(root)) instances.set(root, connect(root));
  const { update, disconnect } = instances.get(root);
  update(component);
  return () => {
    disconnect();
    instances.delete(root);
  };
}

function connect(root) {
  const sliders = [...root.querySelectorAll("input")];
  const status = root.querySelector("[role=status]");
  const marker = Object.assign(document.createElement("div"), { className: "tv-marker" });
  const listening = new AbortController();
  const on = (target, type, handle) =>
    target.addEventListener(type, handle, { signal: listening.signal, capture: true });

  let source, lattice, own, send, isSuggested;
  // Each holds a level for the rows and one for the columns, or null for an axis that was not touched.
  let held = null; // Under the hand, while it is down.
  let sent = null; // The last release, until the server has answered it.
  let pointer = null;
  let keyIsDown = false;
  let lastId = 0; // Releases are numbered in order, across mounts too.

  const levelsAt = (point) => point.map((index, axis) => lattice.axes[axis].values[index] ?? null);
  const offset = ([row, column]) => row * lattice.axes[1].values.length + column;
  const tiles = () => document.querySelector(".st-key-live .tiles_marks");
  const touched = (axis) => held?.[axis] ?? sent?.levels[axis] ?? null;
  const levelsShown = () => levelsAt(own).map((level, axis) => touched(axis) ?? level);

  function nearest(levels) {
    return levels.map((level, axis) => {
      if (level === null) return null;
      const gaps = lattice.axes[axis].values.map((value) => Math.abs(value - level));
      return gaps.indexOf(Math.min(...gaps));
    });
  }

  function update({ data, setTriggerValue }) {
    send = setTriggerValue;
    root.hidden = !data.lattice;
    if (!data.lattice) return;
    if (data.lattice !== source) {
      const before = lattice?.pair;
      lattice = unpack((source = data.lattice));
      status.textContent = "";
      if (lattice.pair !== before) held = sent = pointer = null;
      sliders.forEach((slider, axis) => {
        slider.max = lattice.axes[axis].values.length - 1;
        slider.previousElementSibling.textContent = lattice.axes[axis].title;
      });
      if (held) held = levelsAt(nearest(held));
    }
    own = data.own.map((cells) => Math.round(cells * lattice.parts));
    isSuggested = data.isSuggested;
    lastId = Math.max(lastId, data.answered);
    if (sent?.id <= data.answered) sent = null;
    render();
  }

  function render() {
    const levels = levelsShown();
    const point = nearest(levels);
    // A release that is still on its way may lie off a newer lattice. Its figures then stay as they are.
    if (levelsAt(point).some((level, axis) => Math.abs(level - levels[axis]) > 1e-9 * Math.abs(level))) return;
    const isAhead = Boolean(held || sent);
    if (isAhead !== document.body.hasAttribute("data-dragging")) document.body.toggleAttribute("data-dragging");
    if (isAhead) {
      placeMarker(point); // It measures the chart, which is free until the figures change.
      showFigures(lattice, offset(point));
    } else {
      clear();
    }
    sliders.forEach((slider, axis) => {
      const label = lattice.axes[axis].labels[point[axis]];
      slider.value = point[axis];
      write(slider.nextElementSibling, "tv-level", label);
      slider.setAttribute("aria-valuetext", `${label}: ${lattice.texts[lattice.mapped][offset(point)]}`);
    });
  }

  function placeMarker(point) {
    const box = tiles()?.getBoundingClientRect();
    if (!box) return;
    const [down, across] = point.map((index, axis) => (index / lattice.parts + 0.5) / lattice.axes[axis].cells);
    marker.style.transform = `translate(${box.left + across * box.width}px, ${box.top + down * box.height}px)`;
    if (!marker.isConnected) document.body.append(marker);
  }

  function pointUnder(event, wholeCells) {
    const box = tiles().getBoundingClientRect();
    const shares = [(event.clientY - box.top) / box.height, (event.clientX - box.left) / box.width];
    return shares.map((share, axis) => {
      const { cells, values } = lattice.axes[axis];
      const at = share * cells - 0.5;
      const index = wholeCells ? Math.round(at) * lattice.parts : Math.round(at * lattice.parts);
      return Math.max(0, Math.min(values.length - 1, index));
    });
  }

  function hold(point) {
    held = levelsAt(point);
    status.textContent = "";
    render();
  }

  function release() {
    if (!held) return;
    const shown = levelsShown();
    // A column that only suggests a level, as where there is no price yet, is adopted with any move.
    const levels = [touched(0), isSuggested ? shown[1] : touched(1)];
    const why = lattice.why.get(offset(nearest(shown)));
    held = null;
    if (why) {
      status.textContent = `${why}. Nothing was changed.`;
    } else if (isSuggested || shown.some((level, axis) => level !== levelsShown()[axis])) {
      lastId = Math.max(lastId + 1, Date.now());
      sent = { id: lastId, levels };
      send("released", { id: sent.id, pair: lattice.pair, row: levels[0], column: levels[1] });
    }
    render();
  }

  function clear() {
    marker.remove();
    document.querySelectorAll(".tv-figure, .tv-why").forEach((element) => element.remove());
  }

  sliders.forEach((slider, axis) => {
    on(slider, "input", () => hold([null, null].with(axis, Number(slider.value))));
    on(slider, "keydown", () => (keyIsDown = true));
    on(slider, "change", () => keyIsDown || release());
    // A slider that ends where it began reports no change.
    for (const type of ["keyup", "blur", "mouseup", "touchend"]) {
      on(slider, type, () => {
        keyIsDown = false;
        if (!pointer) release();
      });
    }
    on(slider, "touchcancel", cancel);
  });

  function cancel() {
    pointer = held = null;
    render();
  }

  on(document, "pointerdown", (event) => {
    status.textContent = "";
    const box = tiles()?.getBoundingClientRect();
    const { clientX: x, clientY: y } = event;
    const isOnChart = event.button === 0 && event.isPrimary && event.target.closest(".st-key-live svg.marks");
    if (!(isOnChart && box && !root.hidden && x >= box.left && x <= box.right && y >= box.top && y <= box.bottom)) return;
    pointer = { id: event.pointerId, x, y, hasMoved: false };
    // A finger may be about to scroll.
    if (event.pointerType !== "touch") hold(pointUnder(event, true));
  });
  on(window, "pointermove", (event) => {
    if (event.pointerId !== pointer?.id || !tiles()) return;
    const [across, down] = [Math.abs(event.clientX - pointer.x), Math.abs(event.clientY - pointer.y)];
    const mayScroll = event.pointerType === "touch" && down >= across;
    pointer.hasMoved ||= Math.hypot(across, down) > CLICK_REACH && !mayScroll;
    if (pointer.hasMoved) hold(pointUnder(event, false));
  });
  on(window, "pointerup", (event) => {
    if (event.pointerId !== pointer?.id) return;
    if (!held && tiles()) hold(pointUnder(event, true));
    pointer = null;
    release();
  });
  on(window, "pointercancel", (event) => event.pointerId === pointer?.id && cancel());
  on(window, "keydown", (event) => event.key === "Escape" && pointer && cancel());
  for (const type of ["scroll", "resize"]) on(window, type, () => (held || sent) && render());

  function disconnect() {
    listening.abort();
    document.body.removeAttribute("data-dragging");
    clear();
  }

  return { update, disconnect };
}

function unpack(json) {
  const { axes, parts, texts, mapped, reasons } = JSON.parse(json);
  return {
    axes: axes.map((axis) => ({ ...axis, cells: (axis.values.length - 1) / parts + 1 })),
    pair: axes.map((axis) => axis.name).join(" "),
    parts,
    mapped,
    texts: texts.map((joined) => joined.split("\n")),
    why: new Map(Object.entries(reasons).flatMap(([why, offsets]) => offsets.map((at) => [at, why]))),
  };
}

// Streamlit's own text is hidden and never changed, so the page is whole again when these are removed.
function showFigures({ texts, mapped, why }, at) {
  const headline = document.querySelector(".st-key-headline");
  const values = headline?.querySelectorAll("[data-testid=stMetricValue]") ?? [];
  texts.forEach((text, index) => {
    const isLost = why.has(at) && text[at] === "n/a" && (index === 0 || index === mapped);
    if (values[index]) write(values[index], "tv-figure", isLost ? "No value" : text[at]);
  });
  if (why.has(at) && headline) write(headline, "tv-why", why.get(at));
  else headline?.querySelector(".tv-why")?.remove();
}

function write(parent, className, text) {
  const element =
    parent.querySelector(`.${className}`) ??
    parent.appendChild(Object.assign(document.createElement("span"), { className }));
  // Changing the text node in place spares the browser a pass over the page's styles.
  if (element.firstChild) element.firstChild.data = text;
  else element.textContent = text;
}
