/* global unpack, decoded, encoded, sharedScale, codeAt, rankedCode */
/* global GREY, PRIMARIES, shades, residualColours, fit, paint, strokeLine, plotProfiles */

/** @typedef {"before" | "after"} Side */
/** @typedef {(side: Side, z: number, y: number, x: number) => number} Painter */

const WIPE_COLOUR = "#f0b429";
const LINE_COLOUR = "#56b4e9b0";

/** One image of the report, before and after. */
class Viewer {
  /** @param {HTMLElement} root @param {Excerpt[][]} colours The excerpts of a grey image, or of red, green and blue. */
  constructor(root, colours) {
    this.root = root;
    this.colours = colours;
    this.planes = colours.map(excerpts => excerpts[0]);
    this.part("colours").hidden = colours.length === 1;
    this.middle = { x: 0, y: 0 };
    this.line = [this.middle, this.middle];
    this.listen();
    this.choose();
  }

  /** @param {string} name */
  part(name) {
    return /** @type {HTMLInputElement} */ (this.root.querySelector(`.${name}`));
  }

  /** @param {string} name */
  canvas(name) {
    return /** @type {HTMLCanvasElement} */ (this.root.querySelector(`canvas.${name}`));
  }

  /** @param {string} name */
  number(name) {
    return Number(this.part(name).value);
  }

  /** @param {string} name */
  picked(name) {
    return /** @type {HTMLSelectElement} */ (this.root.querySelector(`select.${name}`)).selectedIndex;
  }

  /** The plane that gives the sizes and the residual. */
  get shown() {
    return this.planes[this.planes.length >> 1];
  }

  /** All the planes, or the one colour that is picked. */
  get visible() {
    const colour = this.picked("colour");
    return colour > 0 ? [this.planes[colour - 1]] : this.planes;
  }

  get aspect() {
    return Math.min(1.2, Math.max(0.25, this.shown.height / this.shown.width));
  }

  /** How many of the excerpt's pixels lie across a canvas. */
  get span() {
    return Math.max(this.shown.width, this.shown.height / this.aspect) / 2 ** this.number("zoom");
  }

  choose() {
    this.planes = this.colours.map(excerpts => excerpts[this.picked("excerpt")]);
    const shown = this.shown, scale = sharedScale(this.planes);
    /** @param {number} share */
    const ranked = share => this.planes.map(plane => decoded(plane, rankedCode(plane.after, share)));
    this.middle = { x: shown.width / 2, y: shown.height / 2 };
    this.part("zoom").value = "0";
    this.part("slice").max = String(shown.depth - 1);
    this.part("slice").value = String(shown.depth >> 1);
    this.part("black").value = String(encoded(scale, Math.min(...ranked(0.001))));
    this.part("white").value = String(encoded(scale, Math.max(...ranked(0.999))));
    this.root.querySelectorAll(".stack").forEach(element => element.toggleAttribute("hidden", shown.depth === 1));
    this.part("left-over").hidden = shown.residual === null;
    this.pickRow(this.middle.y);
    this.draw();
  }

  /** @param {number} y */
  pickRow(y) {
    const row = Math.min(this.shown.height - 1, Math.max(0, Math.floor(y))) + 0.5;
    const left = Math.max(0, Math.floor(this.middle.x - this.span / 2));
    const right = Math.min(this.shown.width, Math.ceil(this.middle.x + this.span / 2));
    this.line = [{ x: left + 0.5, y: row }, { x: right - 0.5, y: row }];
  }

  /**
   * The excerpt's point under the pointer.
   * @param {MouseEvent} event
   */
  under(event) {
    const box = /** @type {HTMLElement} */ (event.currentTarget).getBoundingClientRect();
    return {
      x: this.middle.x + ((event.clientX - box.left) / box.width - 0.5) * this.span,
      y: this.middle.y + ((event.clientY - box.top) / box.height - 0.5) * this.span * this.aspect,
    };
  }

  /**
   * Moves the picture so that a point of it lies under the pointer.
   * @param {Point} held
   * @param {MouseEvent} event
   */
  hold(held, event) {
    const now = this.under(event);
    this.middle = { x: this.middle.x + held.x - now.x, y: this.middle.y + held.y - now.y };
  }

  listen() {
    this.root.addEventListener("input", event => event.target === this.part("excerpt") || this.draw());
    this.root.addEventListener("change", event => event.target === this.part("excerpt") ? this.choose() : this.draw());
    window.addEventListener("resize", () => this.draw());
    for (const canvas of [this.canvas("xy"), this.canvas("residual")]) {
      canvas.addEventListener("pointerdown", event => this.drag(canvas, event));
      canvas.addEventListener("pointermove", event => this.read(this.under(event)));
      canvas.addEventListener("wheel", event => this.zoom(event), { passive: false });
    }
  }

  /** @param {WheelEvent} event */
  zoom(event) {
    const held = this.under(event), before = this.number("zoom");
    this.part("zoom").value = String(before - Math.sign(event.deltaY) / 4);
    // Past either end, the wheel scrolls the page.
    if (this.number("zoom") !== before) {
      event.preventDefault();
      this.hold(held, event);
      this.draw();
    }
  }

  /** @param {HTMLCanvasElement} canvas @param {PointerEvent} press */
  drag(canvas, press) {
    const grip = 8, slack = 3, held = this.under(press);
    const isOnWipe = canvas === this.canvas("xy") && Math.abs(press.offsetX - this.number("wipe") * canvas.clientWidth) < grip;
    let hasMoved = false;
    canvas.setPointerCapture(press.pointerId);
    canvas.onpointermove = event => {
      hasMoved = hasMoved || Math.hypot(event.clientX - press.clientX, event.clientY - press.clientY) > slack;
      if (press.shiftKey) {
        this.line = [held, this.under(event)];
      } else if (isOnWipe) {
        this.part("wipe").value = String(event.offsetX / canvas.clientWidth);
      } else if (hasMoved) {
        this.hold(held, event);
      }
      this.draw();
    };
    canvas.onpointerup = canvas.onpointercancel = () => {
      canvas.onpointermove = null;
      if (!hasMoved) {
        this.pickRow(held.y);
        this.draw();
      }
    };
  }

  /** @param {Side} side @param {Point} point */
  values(side, point) {
    return this.visible.map(plane => decoded(plane, codeAt(plane, plane[side], this.number("slice"), point.y, point.x)));
  }

  /** @param {Point} point */
  read(point) {
    const { x, y, bin } = this.shown;
    const place = `x ${x + bin * Math.floor(point.x)}, y ${y + bin * Math.floor(point.y)}`;
    /** @param {Side} side */
    const spelt = side => this.values(side, point).map(value => Number(value.toPrecision(3))).join(" / ");
    const isKnown = this.values("after", point).some(Number.isFinite);
    this.part("readout").value = `${place}: ${isKnown ? `${spelt("before")} before, ${spelt("after")} after` : "no data"}`;
  }

  /** @param {number} black @param {number} white @returns {Painter} */
  painter(black, white) {
    const planes = this.visible, isAsinh = this.part("stretch").value === "asinh";
    const tables = planes.map((plane, i) => shades(plane, black, white, isAsinh, planes.length > 1 ? PRIMARIES[i] : GREY));
    return (side, z, y, x) => planes.reduce((mix, plane, i) => mix | tables[i][codeAt(plane, plane[side], z, y, x)], 0);
  }

  draw() {
    const shown = this.shown, span = this.span, aspect = this.aspect;
    /** @param {number} centre @param {number} reach @param {number} length */
    const within = (centre, reach, length) => reach >= length ? length / 2 : Math.min(length - reach / 2, Math.max(reach / 2, centre));
    const middle = this.middle = { x: within(this.middle.x, span, shown.width), y: within(this.middle.y, span * aspect, shown.height) };
    const scale = sharedScale(this.planes);
    const black = decoded(scale, this.number("black")), white = decoded(scale, this.number("white"));
    const painter = this.painter(black, white);
    const wipe = this.number("wipe"), slice = this.number("slice");
    /** @param {number} down */
    const row = down => middle.y + (down - 0.5) * span * aspect;
    /** @param {number} across */
    const column = across => middle.x + (across - 0.5) * span;
    const xy = fit(this.canvas("xy"), aspect);
    paint(xy, (across, down) => painter(across < wipe ? "before" : "after", slice, row(down), column(across)));
    strokeLine(xy, LINE_COLOUR, this.line.map(end => ({ x: (end.x - middle.x) / span + 0.5, y: (end.y - middle.y) / span / aspect + 0.5 })));
    strokeLine(xy, WIPE_COLOUR, [{ x: wipe, y: 0 }, { x: wipe, y: 1 }]);
    this.part("range").value = `Both go from ${Number(black.toPrecision(3))} to ${Number(white.toPrecision(3))}.`;
    const residual = shown.residual;
    if (residual) {
      const colours = residualColours(shown);
      paint(fit(this.canvas("residual"), aspect), (across, down) => colours[codeAt(shown, residual, slice, row(down), column(across))]);
      this.measure(residual.subarray(slice * shown.height * shown.width, (slice + 1) * shown.height * shown.width));
    }
    if (shown.depth > 1) {
      this.drawAlongZ(painter);
    }
    this.drawProfile();
  }

  /** @param {Uint16Array} codes */
  measure(codes) {
    const { residualZero, codesPerSigma } = this.shown;
    const known = codes.filter(code => code > 0);
    const squares = known.reduce((sum, code) => sum + (code - residualZero) ** 2, 0);
    this.part("rms").value = `Its root mean square is ${(Math.sqrt(squares / known.length) / codesPerSigma).toFixed(2)}.`;
  }

  /** @param {Painter} painter */
  drawAlongZ(painter) {
    const shown = this.shown, span = this.span, row = this.line[0].y, wipe = this.number("wipe"), slice = this.number("slice");
    const xz = fit(this.canvas("xz"), Math.min(0.8, Math.max(0.05, shown.depth * shown.spacing / span)));
    paint(xz, (across, down) =>
      painter(across < wipe ? "before" : "after", Math.floor(down * shown.depth), row, this.middle.x + (across - 0.5) * span));
    const y = (slice + 0.5) / shown.depth;
    strokeLine(xz, LINE_COLOUR, [{ x: 0, y }, { x: 1, y }]);
    strokeLine(xz, WIPE_COLOUR, [{ x: wipe, y: 0 }, { x: wipe, y: 1 }]);
    this.part("row").value = `Along z and x at y ${shown.y + Math.floor(row)}. The line is slice ${shown.z + slice + 1}.`;
  }

  drawProfile() {
    const [from, to] = this.line;
    const length = Math.hypot(to.x - from.x, to.y - from.y), steps = Math.max(1, Math.round(length));
    const points = Array.from({ length: steps + 1 }, (_, i) => ({ x: from.x + (to.x - from.x) * i / steps, y: from.y + (to.y - from.y) * i / steps }));
    /** @param {Side} side */
    const means = side => points.map(point => this.values(side, point).reduce((sum, value) => sum + value) / this.visible.length);
    plotProfiles(fit(this.canvas("profile"), 0.55), means("before"), means("after"), length * this.shown.bin);
  }
}

document.querySelectorAll(".viewer").forEach(async root => {
  /** @type {Packed[][]} */
  const packed = JSON.parse(root.querySelector("script")?.textContent ?? "");
  const colours = await Promise.all(packed.map(excerpts => Promise.all(excerpts.map(unpack))));
  new Viewer(/** @type {HTMLElement} */ (root), colours);
  root.classList.add("ready");
});
