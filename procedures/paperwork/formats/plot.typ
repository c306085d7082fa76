// Draws the outline of chromatograms.py, whose coordinates run from 0 to 1000.
#let plot(drawing) = {
  let (width, height) = (150mm, 52mm)
  let at(x, y) = (width * x / 1000, height * (1 - y / 1000))
  let note(dx, dy, side, words) = place(dx: dx, dy: dy, box(width: 16mm, align(side, text(size: 8.5pt, words))))
  let faint = 0.3pt + luma(200)
  pad(left: 17mm, top: 5mm, bottom: 9mm, box(width: width, height: height, {
    for (x, name) in drawing.x {
      place(line(start: at(x, 0), end: at(x, 1000), stroke: faint))
      note(at(x, 0).first() - 8mm, height + 1.5mm, center, name)
    }
    for (y, name) in drawing.y {
      place(line(start: at(0, y), end: at(1000, y), stroke: faint))
      note(-17.5mm, at(0, y).last() - 1mm, right, name)
    }
    note(width - 16mm, height + 5mm, right, drawing.units.first())
    note(-17.5mm, -4.5mm, right, drawing.units.last())
    place(rect(width: width, height: height, stroke: 0.5pt))
    // The band between each column's lowest and highest level, broken at gaps.
    let step = 1000 / calc.max(drawing.columns.len(), 1)
    let (lower, upper) = ((), ())
    for (n, column) in (drawing.columns + ((),)).enumerate() {
      if column != () {
        lower.push(at((n + 0.5) * step, column.first()))
        upper.push(at((n + 0.5) * step, column.last()))
      } else if lower != () {
        place(polygon(fill: black, stroke: (thickness: 0.4pt, join: "round"), ..upper, ..lower.rev()))
        (lower, upper) = ((), ())
      }
    }
    for curve in drawing.at("curves", default: ()) {
      let points = curve.levels.enumerate().filter(((n, y)) => y != none)
      let (first, ..rest) = points.map(((n, y)) => at((n + 0.5) * 1000 / curve.levels.len(), y))
      let stroke = (thickness: 0.4pt, join: "round", dash: if curve.excluded { "densely-dashed" })
      place(std.curve(stroke: stroke, std.curve.move(first), ..rest.map(point => std.curve.line(point))))
    }
    if drawing.base != () {
      let dashed = (thickness: 0.5pt, dash: "dashed")
      place(line(start: at(..drawing.base.first()), end: at(..drawing.base.last()), stroke: dashed))
      for (x, y) in drawing.base { place(line(start: at(x, 0), end: at(x, 1000), stroke: dashed)) }
    }
  }))
}
