/* global unpack, decoded, codeAt, rankedCode, greys, residualColours, fit, paint, strokeLine, plotProfiles */

const WIPE_COLOUR = "#f0b429";
const LINE_COLOUR = "#56b4e9b0";

/** One image of the report, before and after. */
class Viewer {
  /** @param {HTMLElement} root @param {Excerpt[]} excerpts */
  constructor(root, excerpts) {
    this.root = root;
    this.excerpts = excerpts;
    this.shown = excerpts[0];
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

  get aspect() {
    return Math.min(1.2, Math.max(0.25, this.shown.height / this.shown.width));
  }

  /** How many of the excerpt's pixels lie across a canvas. */
  get span() {
    return Math.max(this.shown.width, this.shown.height / this.aspect) / 2 ** this.number("zoom");
  }

  choose() {
    const list = /** @type {HTMLSelectElement} */ (this.root.querySelector(".excerpt"));
    const shown = this.shown = this.excerpts[list.selectedIndex];
    this.middle = { x: shown.width / 2, y: shown.height / 2 };
    this.part("zoom").value = "0";
    this.part("slice").max = String(shown.depth - 1);
    this.part("slice").value = String(shown.depth >> 1);
    this.part("black").value = String(rankedCode(shown.after, 0.001));
    this.part("white").value = String(rankedCode(shown.after, 0.999));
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

  /** @param {Uint16Array} layer @param {Point} point */
  value(layer, point) {
    return decoded(this.shown, codeAt(this.shown, layer, this.number("slice"), point.y, point.x));
  }

  /** @param {Point} point */
  read(point) {
    const { x, y, bin, before, after } = this.shown;
    const place = `x ${x + bin * Math.floor(point.x)}, y ${y + bin * Math.floor(point.y)}`;
    const [earlier, later] = [before, after].map(layer => Number(this.value(layer, point).toPrecision(3)));
    this.part("readout").value = `${place}: ${Number.isNaN(later) ? "no data" : `${earlier} before, ${later} after`}`;
  }

  draw() {
    const shown = this.shown, span = this.span, aspect = this.aspect;
    /** @param {number} centre @param {number} reach @param {number} length */
    const within = (centre, reach, length) => reach >= length ? length / 2 : Math.min(length - reach / 2, Math.max(reach / 2, centre));
    const middle = this.middle = { x: within(this.middle.x, span, shown.width), y: within(this.middle.y, span * aspect, shown.height) };
    const black = decoded(shown, this.number("black")), white = decoded(shown, this.number("white"));
    const shades = greys(shown, black, white, this.part("stretch").value === "asinh");
    const wipe = this.number("wipe"), slice = this.number("slice");
    /** @param {Uint16Array} layer @param {number} across @param {number} down */
    const inSlice = (layer, across, down) =>
      codeAt(shown, layer, slice, middle.y + (down - 0.5) * span * aspect, middle.x + (across - 0.5) * span);
    const xy = fit(this.canvas("xy"), aspect);
    paint(xy, (across, down) => shades[inSlice(across < wipe ? shown.before : shown.after, across, down)]);
    strokeLine(xy, LINE_COLOUR, this.line.map(end => ({ x: (end.x - middle.x) / span + 0.5, y: (end.y - middle.y) / span / aspect + 0.5 })));
    strokeLine(xy, WIPE_COLOUR, [{ x: wipe, y: 0 }, { x: wipe, y: 1 }]);
    this.part("range").value = `Both go from ${Number(black.toPrecision(3))} to ${Number(white.toPrecision(3))}.`;
    const residual = shown.residual;
    if (residual) {
      const colours = residualColours(shown);
      paint(fit(this.canvas("residual"), aspect), (across, down) => colours[inSlice(residual, across, down)]);
      this.measure(residual.subarray(slice * shown.height * shown.width, (slice + 1) * shown.height * shown.width));
    }
    if (shown.depth > 1) {
      this.drawAlongZ(shades);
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

  /** @param {Uint32Array} shades */
  drawAlongZ(shades) {
    const shown = this.shown, span = this.span, row = this.line[0].y, wipe = this.number("wipe"), slice = this.number("slice");
    const xz = fit(this.canvas("xz"), Math.min(0.8, Math.max(0.05, shown.depth * shown.spacing / span)));
    paint(xz, (across, down) => {
      const layer = across < wipe ? shown.before : shown.after;
      return shades[codeAt(shown, layer, Math.floor(down * shown.depth), row, this.middle.x + (across - 0.5) * span)];
    });
    const y = (slice + 0.5) / shown.depth;
    strokeLine(xz, LINE_COLOUR, [{ x: 0, y }, { x: 1, y }]);
    strokeLine(xz, WIPE_COLOUR, [{ x: wipe, y: 0 }, { x: wipe, y: 1 }]);
    this.part("row").value = `Along z and x at y ${shown.y + Math.floor(row)}. The line is slice ${shown.z + slice + 1}.`;
  }

  drawProfile() {
    const [from, to] = this.line;
    const length = Math.hypot(to.x - from.x, to.y - from.y), steps = Math.max(1, Math.round(length));
    const points = Array.from({ length: steps + 1 }, (_, i) => ({ x: from.x + (to.x - from.x) * i / steps, y: from.y + (to.y - from.y) * i / steps }));
    const [before, after] = [this.shown.before, this.shown.after].map(layer => points.map(point => this.value(layer, point)));
    plotProfiles(fit(this.canvas("profile"), 0.55), before, after, length * this.shown.bin);
  }
}

document.querySelectorAll(".viewer").forEach(async root => {
  /** @type {Packed[]} */
  const packed = JSON.parse(root.querySelector("script")?.textContent ?? "");
  new Viewer(/** @type {HTMLElement} */ (root), await Promise.all(packed.map(unpack)));
  root.classList.add("ready");
});
