// The form of options. It shows what was found, but passes on only what the user has set: a size that was merely
// found must not hold on when the module changes.

const listedPins = (pins) => Object.entries(pins).map(([pin, channel]) => `${pin}=${channel}`).join(",");

class Settings {
  constructor(form, { modules, buses }, onChange) {
    this.form = form;
    this.given = new Map();
    const title = ({ name, size }) => (size ? `${name}, ${size}` : `${name} controller`);
    form.elements.module.append(html("option", { value: "" }, "Find it for me"),
      ...modules.map((module) => html("option", { value: module.id }, title(module))));
    byId("buses").append(...buses.map((bus) => html("option", {}, bus)));

    form.addEventListener("input", ({ target }) => this.set(target.name, target.value));
    form.elements.module.addEventListener("change", ({ target }) => {
      this.set(target.name, target.value);
      onChange();
    });
    form.addEventListener("submit", (event) => {
      event.preventDefault();
      onChange();
    });
    form.addEventListener("reset", (event) => {
      event.preventDefault();
      this.forget();
      onChange();
    });
  }

  set(name, value) {
    if (value.trim()) this.given.set(name, value);
    else this.given.delete(name);
    // These belong to a reading that was clicked, and have no field to take them back in.
    if (name === "pins" || name === "bus") ["address", "wiring"].forEach((other) => this.given.delete(other));
    this.form.elements[name]?.classList.toggle("changed", this.given.has(name));
  }

  forget() {
    for (const name of [...this.given.keys()]) this.set(name, "");
  }

  /** Takes one of the readings of a JSON result. */
  choose({ bus, pins, address, wiring }) {
    this.set("bus", bus);
    this.set("pins", listedPins(pins));
    if (address !== undefined) this.set("address", `0x${hex(address)}`);
    if (wiring) this.set("wiring", wiring.name || wiring.outputs);
  }

  /** Fills in the fields that the user has not set, from a JSON result or from nothing. */
  show({ module, size, bus, pins } = {}) {
    const found = { module, size, bus, pins: pins && listedPins(pins) };
    for (const field of this.form.querySelectorAll("[name]")) field.value = this.given.get(field.name) ?? found[field.name] ?? "";
  }

  /** As options of the command line, and the text files that those name. */
  command() {
    const { expect, ...options } = Object.fromEntries(this.given);
    const args = Object.entries(options).map(([name, value]) => `--${name}=${value.trim()}`);
    if (expect === undefined) return { args, texts: {} };
    return { args: [...args, "--expect=/texts/expected screen"], texts: { "expected screen": expect } };
  }
}
