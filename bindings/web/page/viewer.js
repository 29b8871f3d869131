// Shows the pages that lcdscope writes, as they are.

/** `onLink` takes the path and the text of a link that is clicked: in an index, a capture's page and name. */
function showPage(text, onLink) {
  const frame = html("iframe", { title: "The report", scrolling: "no" });
  frame.addEventListener("load", () => {
    const page = frame.contentDocument;
    page.querySelector("footer")?.remove();
    new frame.contentWindow.ResizeObserver(() => {
      frame.style.height = `${Math.ceil(page.documentElement.getBoundingClientRect().height)}px`;
    }).observe(page.documentElement);
    page.addEventListener("click", (event) => {
      const anchor = event.target.closest("a[href]");
      if (!anchor) return;
      event.preventDefault();
      onLink(decodeURIComponent(anchor.getAttribute("href")), anchor.textContent);
    });
    acceptDrops(page);
  });
  frame.srcdoc = text;
  byId("viewer").replaceChildren(frame);
}

/** An index with each capture's page below it, so that it can be saved as one file. */
function withPagesInside(index, written) {
  const page = new DOMParser().parseFromString(index, "text/html");
  page.querySelectorAll("a[href]").forEach((anchor, n) => {
    const srcdoc = written.get(decodeURIComponent(anchor.getAttribute("href")));
    const style = "width: 100%; height: 95vh; margin-top: 16px; border: 0";
    page.querySelector("footer").before(fill(page.createElement("iframe"), { id: `capture-${n}`, title: anchor.textContent, style, srcdoc }, []));
    anchor.setAttribute("href", `#capture-${n}`);
  });
  return `<!doctype html>\n${page.documentElement.outerHTML}`;
}

/** A button for the reading that was chosen and for each that fits as well. */
function showReadings(result, onChoice) {
  const readings = result?.alternatives?.length ? [result, ...result.alternatives] : [];
  byId("readings").hidden = readings.length === 0;
  byId("screens").replaceChildren(...readings.map((reading) =>
    html("button", { type: "button", click: () => onChoice(reading) },
      html("span", { class: "rows" }, (reading.screen.pixels ?? reading.screen.text).join("\n")),
      html("span", { class: "quiet" }, reading.wiring ? `wiring ${reading.wiring.name || reading.wiring.outputs}` : listedPins(reading.pins)))));
}
