// Boreholes and cells on one canvas. Leaflet would keep an object for each of them.

const PADDING = 0.25; // drawn beyond each edge, as a share of the view, so that a drag shows no gap
const MOST_OUTLINED = 5000;
const REACH_PX = 9;

/** Longitudes and latitudes in turn, as pixels at zoom 0. No position gives NaN. */
export function projected(degrees) {
  return Float64Array.from(degrees, (value, place) => {
    if (value === null) return NaN;
    if (place % 2 === 0) return 128 + (value * 128) / 180;
    return 128 - (128 / Math.PI) * Math.atanh(Math.sin((value * Math.PI) / 180));
  });
}

/** The places of each level, in the order of drawing. */
function byLevel({ levels, colours }) {
  const groups = colours.map(() => []);
  for (let place = 0; place < levels.length; place++) groups[levels[place]].push(place);
  return groups;
}

export const CanvasLayer = L.Layer.extend({
  initialize(options) {
    L.setOptions(this, options);
  },

  onAdd() {
    this.canvas = L.DomUtil.create("canvas", "leaflet-zoom-animated", this.getPane());
  },

  getEvents() {
    return { moveend: this.draw, zoomanim: this.follow };
  },

  /** Each is null, or has `xy`, `levels` and `colours`. A cell has four corners in `xy`. */
  show(points, cells) {
    this.points = points && { ...points, groups: byLevel(points) };
    this.cells = cells && { ...cells, groups: byLevel(cells) };
    this.draw();
  },

  follow({ center, zoom }) {
    const map = this._map;
    if (!this.corner) return;
    const view = map.project(center, zoom).subtract(map.getSize().divideBy(2));
    const corner = map.containerPointToLayerPoint(this.corner.multiplyBy(2 ** zoom).subtract(view));
    L.DomUtil.setTransform(this.canvas, corner, 2 ** zoom / this.scale);
  },

  draw() {
    const [map, canvas] = [this._map, this.canvas];
    const margin = map.getSize().multiplyBy(PADDING).round();
    const size = map.getSize().add(margin.multiplyBy(2));
    if (!size.x || !size.y) return;
    const position = map.containerPointToLayerPoint(margin.multiplyBy(-1));
    this.scale = 2 ** map.getZoom();
    this.corner = position.add(map.getPixelOrigin()).divideBy(this.scale);
    L.DomUtil.setTransform(canvas, position, 1);
    [canvas.width, canvas.height] = [size.x * devicePixelRatio, size.y * devicePixelRatio];
    Object.assign(canvas.style, { width: `${size.x}px`, height: `${size.y}px` });
    const pen = canvas.getContext("2d");
    pen.scale(devicePixelRatio, devicePixelRatio);
    if (this.cells) this.drawCells(pen, this.inView(this.cells, 8, size, 2000));
    if (!this.points) return;
    const groups = this.inView(this.points, 2, size, REACH_PX);
    const count = groups.reduce((sum, group) => sum + group.length, 0);
    if (count > MOST_OUTLINED) this.stampPoints(pen, groups, size, count > 40_000 ? 2 : 4);
    else this.drawPoints(pen, groups, this.cells ? 3.2 : count > 2000 ? 3.2 : count > 500 ? 4.2 : 6);
  },

  x(xy, at) {
    return (xy[at] - this.corner.x) * this.scale;
  },

  y(xy, at) {
    return (xy[at + 1] - this.corner.y) * this.scale;
  },

  inView({ xy, groups }, stride, size, slack) {
    return groups.map((group) =>
      group.filter((place) => {
        const x = this.x(xy, place * stride);
        const y = this.y(xy, place * stride);
        return x > -slack && y > -slack && x < size.x + slack && y < size.y + slack;
      }),
    );
  },

  drawCells(pen, groups) {
    const { xy, colours } = this.cells;
    const side = Math.hypot(xy[2] - xy[0], xy[3] - xy[1]) * this.scale;
    groups.forEach((group, level) => {
      pen.fillStyle = colours[level];
      for (const place of group) {
        const at = place * 8;
        if (side < 3) {
          pen.fillRect(Math.round(this.x(xy, at)), Math.round(this.y(xy, at) - side), Math.ceil(side), Math.ceil(side));
          continue;
        }
        pen.beginPath();
        for (let corner = at; corner < at + 8; corner += 2) {
          pen.lineTo(Math.round(this.x(xy, corner)), Math.round(this.y(xy, corner)));
        }
        pen.fill();
      }
    });
  },

  drawPoints(pen, groups, radius) {
    const { xy, colours } = this.points;
    // Over a cell of its own colour, only a light ring shows a borehole.
    Object.assign(pen, this.cells ? { strokeStyle: "#fff", lineWidth: 1.2 } : { strokeStyle: "#33404d", lineWidth: 0.6 });
    groups.forEach((group, level) => {
      pen.fillStyle = colours[level];
      for (const place of group) {
        pen.beginPath();
        pen.arc(this.x(xy, place * 2), this.y(xy, place * 2), radius, 0, 2 * Math.PI);
        pen.fill();
        pen.stroke();
      }
    });
  },

  /** Too many for circles: squares, written straight into the pixels. */
  stampPoints(pen, groups, size, side) {
    const { xy, colours } = this.points;
    const image = new ImageData(size.x, size.y);
    const pixels = new Uint32Array(image.data.buffer);
    groups.forEach((group, level) => {
      const bytes = [...colours[level].match(/\w\w/g).map((x) => parseInt(x, 16)), 255];
      const [colour] = new Uint32Array(Uint8Array.from(bytes).buffer);
      for (const place of group) {
        const left = Math.round(this.x(xy, place * 2) - side / 2);
        const top = Math.round(this.y(xy, place * 2) - side / 2);
        if (left < 0 || top < 0 || left + side > size.x || top + side > size.y) continue;
        for (let y = top; y < top + side; y++) {
          for (let x = left; x < left + side; x++) pixels[y * size.x + x] = colour;
        }
      }
    });
    const sheet = new OffscreenCanvas(size.x, size.y);
    sheet.getContext("2d").putImageData(image, 0, 0);
    pen.drawImage(sheet, 0, 0);
  },

  /** The place of the nearest borehole within reach, or -1. Of equals, the one drawn on top. */
  pointAt(latlng) {
    const [x, y] = projected([latlng.lng, latlng.lat]);
    const { xy, levels } = this.points ?? { levels: [] };
    let [found, least] = [-1, (REACH_PX / this.scale) ** 2];
    for (let place = 0; place < levels.length; place++) {
      const distance = (xy[2 * place] - x) ** 2 + (xy[2 * place + 1] - y) ** 2;
      if (distance < least || (distance === least && levels[place] > levels[found])) {
        [found, least] = [place, distance];
      }
    }
    return found;
  },

  /** The place of the cell there, or -1. */
  cellAt(latlng) {
    const [x, y] = projected([latlng.lng, latlng.lat]);
    const { xy, levels } = this.cells ?? { levels: [] };
    const side = (a, b) => (xy[b] - xy[a]) * (y - xy[a + 1]) > (xy[b + 1] - xy[a + 1]) * (x - xy[a]);
    return levels.findIndex((_, place) => {
      const at = place * 8;
      const first = side(at, at + 2);
      return first === side(at + 4, at + 6) && first === side(at + 2, at + 4) && first === side(at + 6, at);
    });
  },
});
