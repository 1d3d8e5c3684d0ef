// Scrolls and zooms a picture in its pane.

const SCALES = { least: 0.02, readable: 0.7, roomy: 1.35, most: 3 };
const ZOOM_STEP = 1.25;

class Viewport {
  scale = 1;
  /** Takes up the room of the scaled picture, so that the pane scrolls as far as that reaches. */
  frame = element("div", "frame");

  constructor(pane) {
    this.pane = pane;
    const zooms = [
      ["zoom-out", ["-"], () => this.zoomBy(1 / ZOOM_STEP)],
      ["zoom-in", ["+", "="], () => this.zoomBy(ZOOM_STEP)],
      ["fit", ["0"], () => this.fitAll()],
    ];
    for (const [id, keys, zoom] of zooms) bindControl(id, keys, zoom);
    this.enableWheel();
    this.enablePinch();
    // A phone's address bar changes the height as the page scrolls, which is no reason to move.
    addEventListener("resize", () => pane.offsetWidth !== this.fittedWidth && this.refit?.());
  }

  /** Shows `picture`, fitted to the pane, or else `notice`. */
  show(picture, notice) {
    this.picture = picture;
    this.refit = null;
    fill(this.pane, [picture ? fill(this.frame, [picture.element]) : element("p", "notice", notice)]);
    if (!picture) return;
    picture.arrange();
    this.fitWidth();
  }

  /** Shows the whole width from the top, and the whole height too if the text stays readable. */
  fitWidth() {
    this.fit(SCALES.readable);
    this.refit = () => this.fitWidth();
  }

  fitAll() {
    this.fit(SCALES.least);
    this.refit = () => this.fitAll();
  }

  fit(leastForHeight) {
    if (this.pane.offsetWidth === 0) return;
    const { width, height } = this.picture.size;
    // Scroll bars that the last scale needed would take room from the measure.
    this.setScale(SCALES.least);
    const forHeight = Math.max(this.pane.clientHeight / height, leastForHeight);
    this.setScale(Math.min(this.pane.clientWidth / width, forHeight, SCALES.roomy));
    this.pane.scrollTo(0, 0);
    this.fittedWidth = this.pane.offsetWidth;
  }

  setScale(scale) {
    this.scale = clamp(scale, SCALES.least, SCALES.most);
    const pixels = (length) => `${Math.floor(length * this.scale)}px`;
    Object.assign(this.frame.style, { width: pixels(this.picture.size.width), height: pixels(this.picture.size.height) });
    this.picture.element.style.scale = this.scale;
  }

  /** Zooms round the point `fixed` of the window, which stays where it is. */
  zoomBy(factor, fixed = centre(this.pane.getBoundingClientRect())) {
    if (!this.picture) return;
    const before = this.frame.getBoundingClientRect();
    const [x, y] = [(fixed.x - before.left) / this.scale, (fixed.y - before.top) / this.scale];
    this.setScale(this.scale * factor);
    const after = this.frame.getBoundingClientRect();
    this.pane.scrollBy(after.left + x * this.scale - fixed.x, after.top + y * this.scale - fixed.y);
    this.refit = null;
  }

  /** The wheel alone scrolls. A pinch on a touchpad arrives as a wheel with Ctrl. */
  enableWheel() {
    const onWheel = (event) => {
      if (!event.ctrlKey && !event.metaKey) return;
      event.preventDefault();
      this.zoomBy(ZOOM_STEP ** clamp(-event.deltaY / 25, -1, 1), event);
    };
    this.pane.addEventListener("wheel", onWheel, { passive: false });
  }

  enablePinch() {
    let lastSpread;
    const onTouch = (event) => {
      if (event.touches.length !== 2) return;
      if (event.cancelable) event.preventDefault();
      const [a, b] = event.touches;
      const between = new DOMRect(a.clientX, a.clientY, b.clientX - a.clientX, b.clientY - a.clientY);
      const spread = Math.hypot(between.width, between.height);
      if (event.type === "touchmove" && lastSpread > 0) this.zoomBy(spread / lastSpread, centre(between));
      lastSpread = spread;
    };
    for (const type of ["touchstart", "touchmove"]) this.pane.addEventListener(type, onTouch, { passive: false });
  }
}

const centre = ({ x, y, width, height }) => ({ x: x + width / 2, y: y + height / 2 });
