// The page design of the PDF report. All its words arrive as JSON strings, which print as they are.
#let report = json(bytes(sys.inputs.report))
#let (ink, muted, accent) = (rgb("#1f2730"), rgb("#5d6b79"), rgb("#14507a"))
#let (rule, tint) = (0.4pt + rgb("#cfd7df"), rgb("#eef2f6"))
#let tones = (good: rgb("#0b7a55"), open: rgb("#a86400"), bad: rgb("#b3261e"))
#let strong-text = text.with(weight: "semibold")
#let shortened(words, most) = {
  let letters = words.replace("\n", " ").clusters()
  if letters.len() > most { letters.slice(0, most).join() + "…" } else { letters.join() }
}

#set document(title: report.title, author: report.author)
#set text(font: "Inter", size: 9.5pt, fill: ink, lang: "en", region: "gb", features: (calt: 0))
#set par(leading: 0.62em, spacing: 1em)
#set list(spacing: 0.8em, indent: 2pt)
#set sub(typographic: false, size: 0.75em)
#set page(
  paper: "a4",
  margin: (x: 20mm, top: 20mm, bottom: 22mm),
  footer: context text(7.5pt, fill: muted, grid(
    columns: (1fr, auto),
    stroke: (top: rule),
    inset: (top: 5pt),
    shortened(report.title, 70),
    [#report.footer #h(1.5em) Page #counter(page).display() of #counter(page).final().first()],
  )),
)
// A word too long for its cell, such as a path, may break anywhere. A checksum has room, and must copy whole.
#show regex("\S{32,}"): it => if it.text.contains(regex("^[0-9a-f]{64}$")) { it } else { it.text.clusters().map(box).join() }
#show heading.where(level: 1): set text(13.5pt, weight: "semibold", fill: accent)
#show heading.where(level: 1): set block(above: 1.7em, below: 0.85em)
#show heading.where(level: 2): set text(10.5pt, weight: "semibold")
#show heading.where(level: 2): set block(above: 1.4em, below: 0.75em)

#let runs(pieces) = pieces.enumerate().map(((place, piece)) => if calc.odd(place) { sub(piece) } else { piece }).join()
#let note(body) = text(8pt, fill: muted, body)
#let caption(item) = text(8.5pt)[#strong-text(item.label + ".") #item.caption]

#let grid-of(item) = {
  let (count, plain) = (item.columns.len(), item.label == "")
  set text(if plain { 9pt } else if count > 9 { 7.5pt } else { 8.5pt })
  show table.cell: it => if item.right.at(it.x) { text(number-width: "tabular", it) } else { it }
  set par(leading: 0.5em)
  set table.cell(breakable: false)
  let row(cells) = if cells.len() < count {
    (table.header(level: 2, table.cell(colspan: count, inset: (top: 7pt), strong-text(fill: accent, runs(cells.first())))),)
  } else if plain {
    (strong-text(runs(cells.first())), ..cells.slice(1).map(runs))
  } else { cells.map(runs) }
  let header(words) = {
    show regex("\(\S{1,8}\)"): box // a unit stays whole
    strong-text(words)
  }
  table(
    columns: item.widths.map(share => share * 1fr),
    align: (x, y) => (if item.right.at(x) { right } else { left }) + (if y == 0 and not plain { bottom } else { top }),
    inset: (x: if count > 9 { 3pt } else { 5pt }, y: if item.rows.len() > 24 { 3pt } else { 4pt }),
    stroke: (x: none, y: rule),
    fill: (x, y) => if y == 0 and not plain { tint },
    ..if not plain { (table.header(..item.columns.map(header)),) },
    ..item.rows.map(row).flatten(),
  )
}

#let blocks = (
  Paragraph: item => (
    body: par,
    lead: words => par(text(11pt, words)),
    note: words => par(note(words)),
    heading: heading.with(level: 2, outlined: false),
  ).at(item.style)(item.text),
  Bullets: item => list(..item.items),
  Verdict: item => {
    let colour = tones.at(item.tone)
    block(width: 100%, inset: (x: 12pt, y: 11pt), fill: colour.lighten(91%), stroke: (left: 3pt + colour))[
      #par(strong-text(12.5pt, fill: colour, item.title))
      #par(item.text)
    ]
  },
  Table: item => block(width: 100%, above: 1.4em, below: 1.4em, breakable: item.rows.len() > 12 or item.label == "", {
    if item.label != "" { block(sticky: true, below: 0.7em, caption(item)) }
    block(below: 0.7em, grid-of(item))
    for pieces in item.notes { block(spacing: 0.6em, note(runs(pieces))) }
  }),
  Picture: item => block(breakable: false, above: 1.3em, below: 1.4em, {
    block(below: 0.6em, image(item.file, width: 100%, alt: item.caption))
    caption(item)
  }),
)

#let chapter(item) = {
  heading(level: 1, numbering: (..) => box(width: 1.5em, str(item.number)), item.title)
  for (part, next) in item.blocks.zip(item.blocks.slice(1) + ((kind: ""),)) {
    let body = blocks.at(part.kind)(part)
    let introduces = part.at("style", default: "") in ("body", "lead") and next.kind in ("Table", "Picture", "Bullets")
    if introduces { block(sticky: true, body) } else { body }
  }
}

#grid(
  columns: (1fr, auto),
  column-gutter: if report.logo { 8mm } else { 0mm },
  {
    block(below: 0.9em, strong-text(9pt, fill: muted, tracking: 0.04em, upper(report.subtitle)))
    par(leading: 0.45em, strong-text(if report.title.len() > 80 { 14pt } else { 19pt }, fill: accent, report.title))
  },
  if report.logo {
    context {
      let wide = image("logo.png", width: 45mm)
      if measure(wide).height > 20mm { image("logo.png", height: 20mm) } else { wide }
    }
  },
)
#block(above: 1.3em, width: 100%, inset: (y: 7pt), stroke: (y: rule), grid(
  columns: (18mm, 1fr),
  row-gutter: 0.6em,
  ..report.details.map(((name, words)) => (text(fill: muted, name), words)).flatten(),
))
#chapter(report.chapters.first())
#v(1fr)
#block(breakable: false, above: 12mm, grid(
  columns: (1fr,) * report.signatures.len(),
  column-gutter: 12mm,
  stroke: (top: 0.5pt + muted),
  inset: (top: 5pt),
  ..report.signatures.map(((role, name)) => note[#role #name #h(1fr) Date and signature]),
))

#pagebreak()
#heading(level: 1, outlined: false)[Contents]
#context for item in query(heading.where(level: 1, outlined: true)) {
  let at = item.location()
  block(spacing: 0.7em, link(at)[#(item.numbering)() #item.body #box(width: 1fr, repeat(gap: 2pt, note[.])) #at.page()])
}
#for item in report.chapters.slice(1) { chapter(item) }
