// Which parts of the view are taken, in pixels from its top left corner.

/** @typedef {{x: number, y: number}} Point */
/** @typedef {{left: number, top: number, right: number, bottom: number}} Box */

const CELL = 32;

/**
 * @param {Point} centre
 * @param {number} width
 * @returns {Box}
 */
export const boxAt = ({ x, y }, width, height = width) => ({
  left: x - width / 2,
  top: y - height / 2,
  right: x + width / 2,
  bottom: y + height / 2,
});

export class Space {
  /** @type {Box[][]} The boxes that touch each cell of a grid. */
  #cells = [];

  /** @param {Point} size */
  constructor(size) {
    this.size = size;
  }

  /** @param {Box} box */
  holds(box) {
    return box.left >= 0 && box.top >= 0 && box.right <= this.size.x && box.bottom <= this.size.y;
  }

  /** @param {Box} box */
  clashes(box) {
    /** @param {Box} other */
    const overlaps = (other) =>
      other.left < box.right && box.left < other.right && other.top < box.bottom && box.top < other.bottom;
    return this.#someCell(box, (cell) => this.#cells[cell]?.some(overlaps));
  }

  /** @param {Box} box */
  fits(box) {
    return this.holds(box) && !this.clashes(box);
  }

  /** @param {Box} box */
  take(box) {
    this.#someCell(box, (cell) => {
      this.#cells[cell] ??= [];
      this.#cells[cell].push(box);
      return false;
    });
  }

  /**
   * @param {Point[]} points
   * @param {number} width
   */
  takeLine(points, width) {
    const view = L.bounds([0, 0], [this.size.x, this.size.y]);
    for (let at = 1; at < points.length; at++) {
      const seen = L.LineUtil.clipSegment(L.point(points[at - 1]), L.point(points[at]), view);
      if (!seen) continue;
      const [from, to] = seen;
      const steps = Math.ceil(from.distanceTo(to) / width) || 1;
      for (let step = 0; step <= steps; step++)
        this.take(boxAt(from.add(to.subtract(from).multiplyBy(step / steps)), width));
    }
  }

  /**
   * @param {Box} box
   * @param {(cell: number) => boolean} test
   */
  #someCell(box, test) {
    const { x, y } = this.size;
    const columns = Math.floor(x / CELL) + 1;
    const [left, right] = [Math.max(0, box.left), Math.min(x, box.right)];
    const [top, bottom] = [Math.max(0, box.top), Math.min(y, box.bottom)];
    for (let row = Math.floor(top / CELL); row * CELL <= bottom; row++)
      for (let column = Math.floor(left / CELL); column * CELL <= right; column++)
        if (test(row * columns + column)) return true;
    return false;
  }
}

const ruler = document.createElement("canvas").getContext("2d");

/**
 * Measuring on a canvas spares the browser a layout for each label.
 * @param {string} text
 * @param {string} font
 */
export function textWidth(text, font) {
  ruler.font = font;
  return Math.ceil(ruler.measureText(text).width);
}
