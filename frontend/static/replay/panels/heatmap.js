"use strict";

{
  const { html } = Replay;
  const RESOURCES = {
    stand: "Parked",
    arrival: "Landings",
    departure: "Take-offs",
    sector: "Sectors",
    limit: "Rolling limits",
  };
  const [FULL, CLOSED] = [1.15, 1.35]; // values past a share of 1, each with a colour of its own
  const MARGIN = { r: 4, t: 22, b: 2 };
  const WIDTH_OF_LETTER = 6.6;

  /** The rows of the heat map and of the tables of use: {resource, place, name}. */
  Replay.useRows = (scene, resource) => {
    const { vertiports, sectors, limits } = scene.data;
    const limitName = (limit) =>
      `${limit.vertiports.map((id) => scene.placeName(id)).join(", ")}: ${limit.name}`;
    if (resource === "limit")
      return limits.map((limit) => ({ resource, place: limit.id, name: limitName(limit) }));
    return (resource === "sector" ? sectors : vertiports).map(({ id, name }) => ({
      resource,
      place: id,
      name,
    }));
  };

  const rowsInFocus = (scene, resource) => {
    if (scene.focus?.kind === "vertiport") {
      const place = scene.focus.id;
      return [
        ...["stand", "arrival", "departure"].map((each) => ({
          resource: each,
          place,
          name: RESOURCES[each],
        })),
        ...scene.limitsAt(place).map((limit) => ({ resource: "limit", place: limit.id, name: limit.name })),
      ];
    }
    const touched = scene.touched();
    const rows = Replay.useRows(scene, resource);
    if (!touched) return rows;
    const limits = new Set(
      [...touched.vertiports].flatMap((id) => scene.limitsAt(id).map((limit) => limit.id)),
    );
    const kept = { sector: touched.sectors, limit: limits }[resource] ?? touched.vertiports;
    return rows.filter((row) => kept.has(row.place));
  };

  /** Use against capacity, by place and time. */
  Replay.HeatMap = class {
    constructor(root, scene, player) {
      const part = (name) => root.querySelector(`.replay-heat${name}`);
      [this.plot, this.cursor, this.title, this.choice] = ["-plot", "-cursor", "-title", "-choice"].map(part);
      this.marksKey = part("-marks");
      this.table = new Replay.LazyTable(part("-table"), () => this.#tabulate());
      const offered = Object.keys(RESOURCES).filter((resource) => Replay.useRows(scene, resource).length);
      this.choice.append(...offered.map((value) => html("option", { value }, RESOURCES[value])));
      this.choice.addEventListener("change", () => player.filter({ heat: this.choice.value }));
      this.player = player;
      this.card = part("");
      new ResizeObserver(() => this.width !== this.plot.clientWidth && this.#draw()).observe(this.plot);
    }

    setScene(scene) {
      const { heat } = this.player.view;
      const one = scene.focus?.kind === "vertiport";
      this.scene = scene;
      this.card.hidden = this.table.details.hidden = Boolean(scene.data.live) && !one;
      if (this.card.hidden) return;
      this.rows = rowsInFocus(scene, heat);
      this.choice.value = heat;
      this.choice.hidden = one;
      this.title.textContent = one
        ? `${scene.placeName(scene.focus.id)}: use against capacity`
        : "Use against capacity";
      const first = !this.plot.data;
      this.#draw();
      if (first) this.plot.on("plotly_click", ({ points: [point] }) => this.#choose(point));
      this.table.refresh();
    }

    setTime(time) {
      this.time = time;
      if (this.card.hidden) return;
      const x = this.left + ((this.width - this.left - MARGIN.r) * time) / this.scene.slots.length;
      this.cursor.style.translate = `${Math.round(x)}px`;
    }

    #choose({ x, y }) {
      const { resource, place } = this.rows[y];
      this.player.seek(x);
      if (!this.scene.focus && !["sector", "limit"].includes(resource)) {
        this.player.toggleFocus({ kind: "vertiport", id: place });
      }
    }

    #draw() {
      const { scene, rows } = this;
      if (this.card.hidden) return;
      this.width = this.plot.clientWidth;
      const longest = Math.max(4, ...rows.map((row) => row.name.length));
      const letters = Math.min(longest, Math.floor((this.width * 0.28) / WIDTH_OF_LETTER), 36);
      this.left = letters * WIDTH_OF_LETTER + 14;
      const rowHeight = rows.length > 24 ? 14 : 22;
      const roomForTicks = Math.max(1, (this.width - this.left) / 70);
      const every =
        [1, 2, 3, 6, 12, 30, 60, 120, 240].find((n) => scene.slots.length / n <= roomForTicks) ?? 720;
      const ticks = [...scene.slots.keys()].filter((slot) => slot % every === 0);
      const axis = { fixedrange: true, showgrid: false, zeroline: false, ticks: "" };
      const marks = this.#movements();
      this.marksKey.hidden = !marks.x.length;
      const layout = {
        width: Math.max(100, this.width),
        height: MARGIN.t + MARGIN.b + Math.max(1, rows.length) * rowHeight,
        margin: { ...MARGIN, l: this.left, pad: 3 },
        font: { family: BaseMap.token("font"), size: 11, color: BaseMap.token("muted") },
        hoverlabel: { bgcolor: BaseMap.token("night"), font: { color: "#fff" }, align: "left" },
        showlegend: false,
        dragmode: false,
        xaxis: {
          ...axis,
          side: "top",
          range: [-0.5, scene.slots.length - 0.5],
          tickangle: 0,
          tickvals: ticks,
          ticktext: ticks.map((slot) => scene.slots[slot]),
        },
        yaxis: {
          ...axis,
          range: [Math.max(1, rows.length) - 0.5, -0.5],
          tickvals: [...rows.keys()],
          ticktext: rows.map((row) => BaseMap.plain(Replay.shorten(row.name, letters))),
        },
      };
      Plotly.react(this.plot, [this.#cells(), marks], layout, BaseMap.CONFIG);
      this.setTime(this.time ?? 0);
    }

    #cells() {
      const { scene, rows } = this;
      const values = ({ resource, place }) => {
        const { used, capacity } = scene.use[resource][place];
        const peak = Math.max(1, ...used);
        return used.map((count, slot) => {
          if (resource === "stand" && scene.vertiportState(place, slot) === "closed") return CLOSED;
          if (capacity[slot] === null) return count / peak / 2; // what is unlimited never looks nearly full
          if (capacity[slot] === 0) return count ? FULL : CLOSED;
          return count >= capacity[slot] ? FULL : count / capacity[slot];
        });
      };
      const describe = ({ resource, place, name }) => {
        const head = BaseMap.plain(name);
        return scene.slots.map(
          (label, slot) => `${head}<br>${label}: ${scene.loadText(resource, place, slot)}`,
        );
      };
      const [full, closed] = [BaseMap.token("full"), BaseMap.token("closed")];
      const stops = [
        [0, "#f3f7fb"],
        [1, "#4f97cf"],
        [1.05, "#4f97cf"],
        [1.05, full],
        [1.25, full],
        [1.25, closed],
        [CLOSED, closed],
      ];
      return {
        type: "heatmap",
        z: rows.map(values),
        text: rows.map(describe),
        hoverinfo: "text",
        zmin: 0,
        zmax: CLOSED,
        colorscale: stops.map(([value, colour]) => [value / CLOSED, colour]),
        showscale: false,
        xgap: (this.width - this.left) / scene.slots.length > 8 ? 1 : 0,
        ygap: 2,
      };
    }

    /** The take-offs and landings of the operator or aircraft in focus. */
    #movements() {
      const { scene } = this;
      const atVertiports = this.rows.filter((row) => !["sector", "limit"].includes(row.resource));
      const rowOf = new Map(atVertiports.map((row, n) => [row.place, n]));
      const shown = scene.focus && scene.focus.kind !== "vertiport";
      const marks = scene.flights
        .filter((flight) => shown && flight.focused && flight.route.flown)
        .flatMap((flight) => [
          { x: flight.departs, y: rowOf.get(flight.origin), symbol: "triangle-up" },
          { x: flight.holding ? null : flight.arrives, y: rowOf.get(flight.destination), symbol: "triangle-down" },
        ])
        .filter(({ x, y }) => y !== undefined && scene.slots[x] !== undefined);
      return {
        type: "scatter",
        mode: "markers",
        x: marks.map((mark) => mark.x),
        y: marks.map((mark) => mark.y),
        marker: {
          symbol: marks.map((mark) => mark.symbol),
          size: 10,
          color: BaseMap.token("ink"),
          line: { color: "#fff", width: 1 },
        },
        hoverinfo: "skip",
      };
    }

    #tabulate() {
      const { scene, rows } = this;
      return {
        head: ["Time", ...rows.map((row) => row.name)],
        rows: scene.slots.map((label, slot) => [
          label,
          ...rows.map((row) => scene.loadText(row.resource, row.place, slot)),
        ]),
      };
    }
  };
}
