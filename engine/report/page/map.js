// The map on the screen: moving it with a finger, a mouse or the keyboard.

const CLOSEST = 40; // pixels to a metre
const TAP = 8; // pixels that a finger may slip
const STEP = 60; // pixels that an arrow key moves the map; a tenth with Shift

class MapView {
  // `onPick` is given the place that the reader asks about.
  constructor(canvas, study, state, onPick) {
    Object.assign(this, { canvas, study, state, onPick, camera: new Camera(1, 1), pointers: new Map() });
    this.still = document.createElement("canvas");
    this.measure();
    new ResizeObserver(() => this.measure() && this.redraw()).observe(canvas);
    canvas.addEventListener("pointerdown", (event) => this.press(event));
    canvas.addEventListener("pointermove", (event) => this.drag(event));
    canvas.addEventListener("pointerup", (event) => this.release(event));
    canvas.addEventListener("pointercancel", (event) => this.pointers.delete(event.pointerId));
    canvas.addEventListener("wheel", (event) => this.wheel(event), { passive: false });
    canvas.addEventListener("keydown", (event) => this.key(event));
  }

  // Whether its size has changed. It has none while the sheet is printed.
  measure() {
    const { width, height } = this.canvas.getBoundingClientRect();
    if (!width || !height || (width === this.camera.width && height === this.camera.height)) return false;
    return Boolean(Object.assign(this.camera, { width, height }));
  }

  show(box, share = 0.9, closest = CLOSEST) {
    this.camera.frame(box, share, closest);
    this.redraw();
  }

  redraw() {
    clearTimeout(this.timer);
    cancelAnimationFrame(this.frame);
    this.frame = requestAnimationFrame(() => {
      const { width, height } = this.camera;
      paint(surface(this.still, width, height, devicePixelRatio), this.camera, this.study, this.state);
      this.stillBox = this.camera.box;
      this.slide();
      document.body.dataset.ready ??= Math.round(performance.now());
    });
  }

  // Shows the last drawing where it now belongs, which is quick however many parcels it holds.
  slide() {
    const { camera, stillBox } = this;
    if (!stillBox) return;
    const [left, top] = camera.toScreen(stillBox[0], stillBox[1]);
    const [right, bottom] = camera.toScreen(stillBox[2], stillBox[3]);
    const context = surface(this.canvas, camera.width, camera.height, devicePixelRatio);
    // Grey, as ground that is not drawn yet must not look like ground that nothing reaches.
    context.fillStyle = "#ddd";
    context.fillRect(0, 0, camera.width, camera.height);
    context.drawImage(this.still, left, top, right - left, bottom - top);
  }

  // Moves by so many pixels, and zooms about a pixel.
  move(right, down, factor = 1, about = [this.camera.width / 2, this.camera.height / 2]) {
    const camera = this.camera;
    const [x, y] = camera.toGround(about[0] - right, about[1] - down);
    const farthest = Math.min(camera.scale, camera.scaleFor(this.study.box) / 2, camera.width / 10000);
    camera.scale = Math.max(farthest, Math.min(CLOSEST, camera.scale * factor));
    camera.x = x - (about[0] - camera.width / 2) / camera.scale;
    camera.y = y - (about[1] - camera.height / 2) / camera.scale;
    clearTimeout(this.timer);
    cancelAnimationFrame(this.frame);
    this.frame = requestAnimationFrame(() => this.slide());
    this.timer = setTimeout(() => this.redraw(), 120);
  }

  pixel(event) {
    const { left, top } = this.canvas.getBoundingClientRect();
    return [event.clientX - left, event.clientY - top];
  }

  // The middle of the fingers, and how far apart they are.
  grip() {
    const [a, b = a] = this.pointers.values();
    return [(a[0] + b[0]) / 2, (a[1] + b[1]) / 2, Math.hypot(a[0] - b[0], a[1] - b[1])];
  }

  press(event) {
    if (event.button) return;
    this.canvas.setPointerCapture(event.pointerId);
    this.pointers.set(event.pointerId, this.pixel(event));
    this.tap = this.pointers.size === 1 ? this.pixel(event) : null;
  }

  drag(event) {
    if (!this.pointers.has(event.pointerId)) return;
    const pixel = this.pixel(event);
    if (this.tap && Math.hypot(pixel[0] - this.tap[0], pixel[1] - this.tap[1]) <= TAP) return;
    this.tap = null;
    const before = this.grip();
    this.pointers.set(event.pointerId, pixel);
    const [x, y, spread] = this.grip();
    this.move(x - before[0], y - before[1], before[2] && spread ? spread / before[2] : 1, [x, y]);
  }

  release(event) {
    if (this.pointers.delete(event.pointerId) && this.tap) this.onPick(this.camera.toGround(...this.tap));
    this.tap = null;
  }

  wheel(event) {
    event.preventDefault();
    const pixels = event.deltaY * (event.deltaMode ? 30 : 1);
    this.move(0, 0, 2 ** Math.max(-1, Math.min(1, -pixels / 250)), this.pixel(event));
  }

  key(event) {
    const step = event.shiftKey ? STEP / 10 : STEP;
    const pick = () => this.onPick([this.camera.x, this.camera.y]);
    const action = {
      ArrowLeft: () => this.move(step, 0),
      ArrowRight: () => this.move(-step, 0),
      ArrowUp: () => this.move(0, step),
      ArrowDown: () => this.move(0, -step),
      "+": () => this.move(0, 0, 2),
      "=": () => this.move(0, 0, 2),
      "-": () => this.move(0, 0, 0.5),
      Home: () => this.show(this.study.box),
      Enter: pick,
      " ": pick,
    }[event.key];
    if (!action || event.ctrlKey || event.metaKey || event.altKey) return;
    event.preventDefault();
    action();
  }

  // Draws at the sheet's own size: round the chosen parcel, or else at least all that the screen shows.
  print(canvas) {
    const camera = new Camera(690, 370, this.camera.x, this.camera.y);
    camera.scale = camera.scaleFor(this.camera.box);
    if (this.state.parcel) camera.frame(this.state.parcel.shape.box, 0.4, 2);
    const context = surface(canvas, camera.width, camera.height, 3);
    paint(context, camera, this.study, this.state);
    // As pixels: printed as vectors, the patterns show their seams.
    context.putImageData(context.getImageData(0, 0, canvas.width, canvas.height), 0, 0);
  }
}
