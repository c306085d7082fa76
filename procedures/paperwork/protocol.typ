// Lays out the blocks of model.py. Every text is a string, and a string is never read as markup.
#let protocols = json(bytes(sys.inputs.protocols))
#let titles(protocol, kind) = protocol.blocks.filter(each => each.kind == kind).map(each => each.text)

#set document(date: none, title: titles(protocols.first(), "title").first())
#set text(font: "Libertinus Serif", size: 10pt, hyphenate: false)
#set par(leading: 0.55em, spacing: 0.9em)
#show heading: set block(above: 1.1em, below: 0.7em)
#show heading.where(level: 1): set text(size: 11.5pt)
#show heading.where(level: 2): set text(size: 10pt)

#let mono(words) = text(font: "DejaVu Sans Mono", size: 8pt, words)
#show regex("\d %"): box
// A word longer than any line may break anywhere, or it would run off the page.
#show regex("[^\s\u{200b}]{70,}"): word => word.text.clusters().join("\u{200b}")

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
    let step = 1000 / drawing.columns.len()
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
    if drawing.base != () {
      let dashed = (thickness: 0.5pt, dash: "dashed")
      place(line(start: at(..drawing.base.first()), end: at(..drawing.base.last()), stroke: dashed))
      for (x, y) in drawing.base { place(line(start: at(x, 0), end: at(x, 1000), stroke: dashed)) }
    }
  }))
}

#let lay(each, hash, first-annex) = {
  let (kind, rows) = (each.kind, each.rows)
  let cells = rows.flatten()
  if kind == "title" {
    align(center, block(above: 1.4em, below: 1em, text(size: 15pt, weight: "bold", each.text)))
  } else if kind == "letterhead" {
    align(center, cells.map(cell => [#cell]).join(linebreak()))
  } else if kind == "heading" or kind == "annex" {
    if first-annex { pagebreak(weak: true) }
    heading(level: 1, each.text)
  } else if kind == "subheading" {
    heading(level: 2, each.text)
  } else if kind == "strong" {
    par(strong(each.text))
  } else if kind == "items" {
    list(marker: [–], ..cells)
  } else if kind == "fields" {
    context grid(
      columns: (calc.clamp(calc.max(..rows.map(row => measure(row.first() + ":").width.mm())), 45, 95) * 1mm + 1pt, 1fr),
      column-gutter: 3mm, row-gutter: 0.6em,
      ..rows.map(row => (row.first() + ":", row.last())).flatten(),
    )
  } else if kind == "table" {
    block(breakable: rows.len() > 16, table(
      columns: each.right.len(), stroke: 0.4pt, inset: (x: 6pt, y: 3.1pt),
      align: each.right.map(figures => if figures { right } else { left }),
      table.header(..rows.first().map(strong)), ..rows.slice(1).flatten(),
    ))
  } else if kind == "signature" {
    block(breakable: false, above: 1.8em, stack(spacing: 1.6em, ..cells))
  } else if kind == "listing" {
    par(cells.map(cell => mono(cell.replace(regex("^ +"), found => "\u{a0}" * found.text.len()))).join(linebreak()))
  } else if kind == "plot" {
    plot(each.drawing)
  } else if kind == "seal" {
    block(breakable: false, par(each.text) + par(mono(hash)))
  } else if kind != "banner" {
    block(sticky: each.text.ends-with(":"), each.text)
  }
}

#for (number, protocol) in protocols.enumerate() {
  let end = label("end-" + str(number))
  let banners = titles(protocol, "banner")
  set text(lang: protocol.lang)
  set page(
    paper: "a4",
    margin: (left: 25mm, right: 15mm, bottom: 20mm, top: 18mm + 7mm * banners.len()),
    header: if banners != () {
      rect(width: 100%, stroke: 1pt, align(center, strong(text(size: 10pt, banners.join(linebreak())))))
    },
    header-ascent: 15%,
    footer: context text(size: 8.5pt, grid(
      columns: (1fr, auto), column-gutter: 5mm,
      titles(protocol, "title").first() + " · SHA-256 " + protocol.hash.slice(0, 16) + "…",
      protocol.page.replace("{a}", str(counter(page).get().first())).replace("{b}", str(counter(page).at(end).first())),
    )),
  )
  counter(page).update(1)
  let annex = protocol.blocks.position(each => each.kind == "annex")
  // The signature never stands alone on a page: the section before it comes along.
  let last = protocol.blocks.slice(0, annex).rev().position(each => each.kind == "heading")
  for (n, each) in protocol.blocks.enumerate() {
    let laid = lay(each, protocol.hash, n == annex)
    if annex - last <= n and n < annex - 1 { block(sticky: true, laid) } else { laid }
  }
  [#metadata(none)#end]
}
