// Draws recorded shapes on a canvas. ../renderer.py describes their format.

const MARKER_SCALE = 10; // a marker's outline is stored this many times too large
const GLYPH_SIZE = 400; // a glyph's outline is stored for a font of this size
const GLYPH_UNITS = 4; // the units of an outline in each unit of a glyph's position

function runningSums(steps) {
  let sum = 0;
  return steps.map((step) => (sum += step));
}

function toPath(commands, xSteps, ySteps) {
  const path = new Path2D();
  const [x, y] = [runningSums(xSteps), runningSums(ySteps)];
  for (let i = 0; i < commands.length; i++) {
    if (commands[i] === "M") path.moveTo(x[i], y[i]);
    else if (commands[i] === "L") path.lineTo(x[i], y[i]);
    else if (commands[i] === "Q") path.quadraticCurveTo(x[i], y[i], x[++i], y[i]);
    else if (commands[i] === "C") path.bezierCurveTo(x[i], y[i], x[++i], y[i], x[++i], y[i]);
    else path.closePath();
  }
  return path;
}

function fillAndStroke(context, path, style) {
  if (style.fill) context.fill(path);
  if (style.stroke) context.stroke(path);
}

function applyStyle(context, style) {
  if (style.clip) {
    context.beginPath();
    context.rect(...style.clip);
    context.clip();
  }
  if (style.fill) context.fillStyle = style.fill;
  if (style.stroke) {
    context.strokeStyle = style.stroke;
    context.lineWidth = style.width;
    context.lineCap = style.cap;
    context.lineJoin = style.join;
    context.lineDashOffset = style.offset;
    context.setLineDash(style.dashes);
  }
}

// Each marker is drawn on its own, so that translucent ones darken where they overlap.
function drawMarkers(context, style, [, xSteps, ySteps]) {
  const marker = new Path2D();
  marker.addPath(toPath(...style.marker), new DOMMatrix().scale(1 / MARKER_SCALE));
  xSteps.forEach((xStep, i) => {
    context.translate(xStep, ySteps[i]);
    fillAndStroke(context, marker, style);
  });
}

export class Painter {
  constructor(canvas, { size, styles, glyphs }) {
    this.canvas = canvas;
    this.size = size;
    this.styles = styles;
    this.glyphs = glyphs.map((outline) => toPath(...outline));
    this.backdrop = document.createElement("canvas"); // the background, drawn once
    canvas.style.aspectRatio = `${size[0]} / ${size[1]}`;
  }

  paint(background, shapes) {
    const { canvas, backdrop } = this;
    // A slide is scaled by a CSS transform, which the bounding box includes.
    const shown = Math.max(canvas.getBoundingClientRect().width, canvas.clientWidth);
    // At least 1200 pixels, so that a reader can zoom in on a phone, or print.
    const width = Math.max(1200, Math.round(shown * devicePixelRatio));
    if (width !== backdrop.width || background !== this.background) {
      canvas.width = backdrop.width = width;
      canvas.height = backdrop.height = Math.round((width * this.size[1]) / this.size[0]);
      this.draw(backdrop, background);
      this.background = background;
    }
    canvas.getContext("2d").drawImage(backdrop, 0, 0);
    this.draw(canvas, shapes);
  }

  draw(canvas, shapes) {
    const context = canvas.getContext("2d");
    const [width, height] = this.size;
    for (const [number, ...geometry] of shapes) {
      const style = this.styles[number];
      context.save();
      context.setTransform(canvas.width / width, 0, 0, -canvas.height / height, 0, canvas.height);
      applyStyle(context, style);
      if (style.size) this.drawText(context, style, geometry);
      else if (style.marker) drawMarkers(context, style, geometry);
      else fillAndStroke(context, toPath(...geometry), style);
      context.restore();
    }
  }

  drawText(context, style, [x, y, glyphs, rules]) {
    context.translate(x, y);
    context.rotate((style.angle * Math.PI) / 180);
    context.scale(style.size / GLYPH_SIZE, style.size / GLYPH_SIZE);
    const text = new Path2D();
    for (const [number, left, up, scale] of glyphs) {
      const place = { a: scale, d: scale, e: GLYPH_UNITS * left, f: GLYPH_UNITS * up };
      text.addPath(this.glyphs[number], place);
    }
    for (const rule of rules) text.addPath(toPath(...rule));
    context.fill(text);
  }
}
