"use strict";

/** The replay's scripts share this one name. They are plain scripts, so that one file can hold them all. */
const Replay = {};

{
  // Text only ever enters the page as text nodes and attributes, so a name can never become markup.
  const fill = (node, attributes, children) => {
    for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, value);
    node.append(...children);
    return node;
  };

  Replay.html = (tag, attributes = {}, ...children) =>
    fill(document.createElement(tag), attributes, children);

  Replay.svg = (tag, attributes = {}, ...children) =>
    fill(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);

  /** The colour of the badge for each progress of a flight, as every other page has it. */
  Replay.TONES = JSON.parse(document.getElementById("flight-tones")?.textContent ?? "{}");

  /** Leaves unchanged text alone, which spares the browser a layout. */
  Replay.setText = (node, text) => {
    if (node.textContent !== String(text)) node.textContent = text;
  };

  /** Gives a node new children unless they are the same, and keeps the keyboard on the control that had it. */
  Replay.refill = (node, children) => {
    const old = node.childNodes;
    if (old.length === children.length && children.every((child, n) => child.isEqualNode(old[n]))) return;
    const identity = (control) => control.dataset.id ?? control.getAttribute("href");
    const held = node.contains(document.activeElement) && identity(document.activeElement);
    node.replaceChildren(...children);
    if (!held) return;
    const controls = [...node.querySelectorAll("a, button")];
    controls.find((control) => identity(control) === held)?.focus({ preventScroll: true });
  };

  /** A table row headed by its first cell. */
  Replay.row = ([head, ...cells], attributes = {}) =>
    Replay.html(
      "tr",
      attributes,
      Replay.html("th", { scope: "row" }, head),
      ...cells.map((cell) => Replay.html("td", {}, cell)),
    );

  /** A button that focuses the replay on a vertiport, an operator or an aircraft. */
  Replay.focusButton = (kind, id, ...children) =>
    Replay.html(
      "button",
      { type: "button", class: "replay-pick", "data-kind": kind, "data-id": id },
      ...children,
    );

  let amounts;
  Replay.showCents = (always) => {
    amounts = new Intl.NumberFormat("en", {
      minimumFractionDigits: 2,
      maximumFractionDigits: 2,
      signDisplay: "negative",
      trailingZeroDisplay: always ? "auto" : "stripIfInteger",
    });
  };
  Replay.showCents(true);
  Replay.money = (amount) => amounts.format(amount).replace("-", "−");

  Replay.shorten = (name, most) =>
    [...name].length > most ? `${[...name].slice(0, most - 1).join("")}…` : name;

  Replay.count = (number, noun) => `${number.toLocaleString("en")} ${noun}${number === 1 ? "" : "s"}`;

  // Okabe and Ito's colours, which colour-blind readers can tell apart. Shapes take over where they run out.
  const COLOURS = ["#0072b2", "#e69f00", "#009e73", "#cc79a7", "#22303c", "#56b4e9", "#d55e00"];
  const SHAPES = [
    "M9 0L-7 7L-3.5 0L-7-7Z",
    "M9 0L3 5.2A5.8 5.8 0 1 1 3-5.2Z",
    "M9 0L3 5.5H-6V-5.5H3Z",
    "M9 0L2.5 2.2L1 8H-2L-2.5 2.2L-8 3V-3L-2.5-2.2L-2-8H1L2.5-2.2Z",
    "M9 0L0 6L-9 0L0-6Z",
  ];

  /** The colour and shape of the operator with this number. */
  Replay.livery = (index) => ({
    colour: COLOURS[index % COLOURS.length],
    shape: SHAPES[Math.floor(index / COLOURS.length) % SHAPES.length],
  });

  /** A button for the aircraft of a route, with its operator's emblem. */
  Replay.aircraftButton = ({ aircraft, operator }) =>
    Object.assign(Replay.focusButton("aircraft", aircraft, Replay.emblem(operator), aircraft), {
      title: operator.name,
    });

  Replay.emblem = ({ colour, shape }) =>
    Replay.svg(
      "svg",
      { class: "replay-emblem", viewBox: "-10 -10 20 20", "aria-hidden": "true" },
      Replay.svg("path", { d: shape, fill: colour }),
    );
}
