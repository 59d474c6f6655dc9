// Pans and zooms a canvas by mouse, touch and keyboard. The world runs from (0, 0) to `extent`.

// biome-ignore lint/correctness/noUnusedVariables: The script that follows it in the page uses it.
class Viewport {
  constructor(canvas, extent, draw) {
    Object.assign(this, { canvas, extent, draw, scale: 1, left: 0, top: 0, moved: false, pending: false });
    this.pointers = new Map();
    canvas.addEventListener("wheel", (event) => this.onWheel(event), { passive: false });
    canvas.addEventListener("dblclick", (event) => this.zoom(2, event.offsetX, event.offsetY));
    canvas.addEventListener("keydown", (event) => this.onKey(event));
    canvas.addEventListener("pointermove", (event) => this.onDrag(event));
    canvas.addEventListener("pointerdown", (event) => {
      canvas.setPointerCapture(event.pointerId);
      this.pointers.set(event.pointerId, [event.offsetX, event.offsetY]);
    });
    for (const type of ["pointerup", "pointercancel"]) {
      canvas.addEventListener(type, (event) => this.pointers.delete(event.pointerId));
    }
    new ResizeObserver(() => (this.moved ? this.refresh() : this.fit())).observe(canvas);
  }

  get width() {
    return this.canvas.clientWidth;
  }
  get height() {
    return this.canvas.clientHeight;
  }
  get fittingScale() {
    return (
      0.86 * Math.min(this.width / Math.max(1, this.extent[0]), this.height / Math.max(1, this.extent[1]))
    );
  }

  x(worldX) {
    return worldX * this.scale + this.left;
  }
  y(worldY) {
    return worldY * this.scale + this.top;
  }

  fit() {
    this.centre(this.extent[0] / 2, this.extent[1] / 2, this.fittingScale);
    this.moved = false;
  }

  centre(worldX, worldY, scale) {
    this.scale = scale;
    this.pan(this.width / 2 - this.x(worldX), this.height / 2 - this.y(worldY));
  }

  pan(across, down) {
    this.left += across;
    this.top += down;
    this.moved = true;
    this.refresh();
  }

  zoom(factor, x = this.width / 2, y = this.height / 2) {
    const least = this.fittingScale / 2;
    const scale = Math.max(least, Math.min(least * 1e6, this.scale * factor));
    const growth = scale / this.scale - 1;
    this.scale = scale;
    this.pan((this.left - x) * growth, (this.top - y) * growth);
  }

  // Many events may come between two frames, and one drawing serves them all.
  refresh() {
    if (this.pending) return;
    this.pending = true;
    requestAnimationFrame(() => {
      this.pending = false;
      this.canvas.width = this.width * devicePixelRatio;
      this.canvas.height = this.height * devicePixelRatio;
      const context = this.canvas.getContext("2d");
      context.scale(devicePixelRatio, devicePixelRatio);
      this.draw(context);
    });
  }

  onWheel(event) {
    event.preventDefault();
    const pixels = event.deltaY * (event.deltaMode ? 30 : 1);
    this.zoom(Math.exp(-pixels / 300), event.offsetX, event.offsetY);
  }

  onDrag(event) {
    const before = this.pointers.get(event.pointerId);
    if (!before) return;
    const now = [event.offsetX, event.offsetY];
    const other = [...this.pointers.values()].find((place) => place !== before);
    this.pointers.set(event.pointerId, now);
    if (!other) return this.pan(now[0] - before[0], now[1] - before[1]);
    const spread = ([x, y]) => Math.max(1, Math.hypot(x - other[0], y - other[1]));
    this.zoom(spread(now) / spread(before), ...other);
  }

  onKey(event) {
    const step = { ArrowLeft: [80, 0], ArrowRight: [-80, 0], ArrowUp: [0, 80], ArrowDown: [0, -80] }[
      event.key
    ];
    const factor = { "+": 2, "=": 2, "-": 0.5 }[event.key];
    if (event.ctrlKey || event.metaKey || !(step || factor)) return;
    event.preventDefault();
    if (step) this.pan(...step);
    else this.zoom(factor);
  }
}
