// Lays out the blocks of model.py. Every text is a string, and a string is never read as markup,
// but for formulas, which the program writes itself. plot.typ is put before this file.
#let protocols = json(bytes(sys.inputs.protocols))
#let titles(protocol, kind) = protocol.blocks.filter(each => each.kind == kind).map(each => each.text)

#set document(date: none, title: titles(protocols.first(), "title").first())
#set text(font: "Libertinus Serif", size: 10pt, hyphenate: false)
#set par(leading: 0.55em, spacing: 0.9em)
#show heading: set block(above: 1.1em, below: 0.7em)
#show heading.where(level: 1): set text(size: 11.5pt)
#show heading.where(level: 2): set text(size: 10pt)

#let mono(words) = text(font: "DejaVu Sans Mono", size: 8pt, words)
// A word longer than any line may break anywhere, or it would run off the page.
#show regex("[^\s\u{200b}]{70,}"): word => word.text.clusters().join("\u{200b}")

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
  } else if kind == "results" {
    let (levels, stressed) = (each.drawing.levels, each.drawing.stressed)
    let row(n, cells) = cells.enumerate().map(((column, cell)) => {
      let cell = if n in stressed and column > 0 { strong(cell) } else { cell }
      if column == 0 { pad(left: levels.at(n) * 4mm, cell) } else { box(cell) }
    })
    set text(size: 8.8pt)
    block(breakable: rows.len() > 8, table(
      columns: (1fr, auto, auto, auto), stroke: 0.4pt, inset: (x: 4pt, y: 2.8pt),
      align: (left + horizon, center + horizon, center + horizon, left + horizon),
      table.header(..rows.first().map(strong)),
      ..rows.slice(1).enumerate().map(((n, cells)) => {
        let laid = row(n, cells)
        // An operation's title takes the room of the figures that it does not have.
        if cells.slice(1, 3) == ("", "") { (table.cell(colspan: 3, laid.first()), laid.last()) } else { laid }
      }).flatten(),
    ))
  } else if kind == "roster" {
    set text(size: 8.5pt)
    table(
      columns: (1.35fr, 1fr, 1.25fr, 1fr, auto), stroke: 0.4pt, inset: (x: 4pt, y: 2.8pt),
      table.header(..rows.first().map(strong)), ..rows.slice(1).flatten(),
    )
  } else if kind == "mark" {
    block(above: 1.5em, sticky: true, rect(width: 38mm, height: 28mm, stroke: 0.4pt, align(center + horizon, text(size: 8.5pt, each.text))))
  } else if kind == "across" {
    let (heading, ..rest) = rows
    set text(size: 8.5pt)
    for part in rest.chunks(calc.ceil(rest.len() / calc.ceil(rest.len() / 11))) {
      block(breakable: false, sticky: true, spacing: 0.6em, table(
        columns: part.len() + 1, stroke: 0.4pt, inset: (x: 3.5pt, y: 2.6pt), align: (x, y) => if x == 0 { left } else { right },
        ..heading.enumerate().map(((n, name)) => (strong(name), ..part.map(row => row.at(n)))).flatten(),
      ))
    }
  } else if kind == "formula" {
    block(sticky: true, width: 100%, math.equation(block: true, eval(each.drawing.math, mode: "math")))
  } else if kind == "small" {
    block(text(size: 8.5pt, each.text))
  } else if kind == "end" {
    align(center, text(size: 8.5pt, each.text))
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
  // Protocols that were signed before there was a mark of the end keep their larger type.
  let close = titles(protocol, "end") != ()
  set text(lang: protocol.lang, size: if close { 9.5pt } else { 10pt })
  show regex(if close { "±?[\\d,.]+ %|№ \\S{1,20}|n = \\d+" } else { "\\d %" }): box
  show heading.where(level: 1): set text(size: if close { 10.5pt } else { 11.5pt })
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
  let signature = protocol.blocks.position(each => each.kind == "signature")
  let stop = if signature != none { signature + 1 } else if annex != none { annex } else { protocol.blocks.len() }
  // The signature never stands alone on a page: the section before it comes along.
  let last = protocol.blocks.slice(0, stop).rev().position(each => each.kind == "heading")
  for (n, each) in protocol.blocks.enumerate() {
    let laid = lay(each, protocol.hash, n == annex)
    if last != none and stop - last <= n and n < stop - 1 { block(sticky: true, laid) } else { laid }
  }
  [#metadata(none)#end]
}
