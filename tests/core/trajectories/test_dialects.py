"""One table, written in many ways, reads the same; and what cannot be read is an input error."""

import datetime
import gzip
import io
import zipfile

import numpy as np
import pytest
import xlsxwriter
from hypothesis import example, given, settings
from hypothesis import strategies as st

from talusnet.core import InputError
from talusnet.core.trajectories import TrajectorySource, _files, preview_crossings, read_columns, read_crossings

HEADERS = [
    ("Speed", "Impact angle", "Mass", "Passing height"),
    ("Vitesse", "Angle d'impact", "Masse", "Hauteur de passage"),
    ("Geschwindigkeit", "Aufprallwinkel", "Blockmasse", "Sprunghöhe"),
    ("Velocità", "Angolo di impatto", "Massa", "Altezza"),
]
UNITS = ("m/s", "°", "kg", "m")
ROWS = [[8.25, 35.5, 1250.0, 0.5], [12.5, -4.25, 476.5, 0.0], [9.75, 41.0, 12000.25, 1.75]]
CLEAN = "speed,angle,mass,height\n" + "".join(",".join(map(str, row)) + "\n" for row in ROWS)


def table_of(crossings):
    return np.column_stack([crossings.speed, crossings.angle, crossings.mass, crossings.height]).tolist()


@st.composite
def written_tables(draw):
    def pick(*options):
        return draw(st.sampled_from(options))

    rng = np.random.default_rng(draw(st.integers(0, 2**16)))
    rows = rng.uniform([2, 5, 50, 0], [30, 70, 20000, 4], (pick(1, 2, 7, 130), 4)).round(2)
    delimiter, mark = pick(",", ";", "\t", "|", "aligned"), pick(".", ",")
    group = pick("", "", "'", "\u00a0", " ", {".": ",", ",": "."}[mark])
    order, quote_all = draw(st.permutations(range(4))), pick(False, False, True) and delimiter != "aligned"
    case, place = pick(str, str.upper, str.lower), pick("[{}]", "({})", "row", "none")
    numbered, trailing = draw(st.booleans()), pick(0, 0, 3)

    def line(first, cells):
        cells = [first] * numbered + [cells[i] for i in order]
        if delimiter == "aligned":
            return "".join(f"{cell:>30}" for cell in cells)
        quoted = [f'"{cell}"' if quote_all or delimiter in cell else cell for cell in cells]
        return delimiter.join(quoted) + delimiter * trailing

    def numbers(row):
        return [f"{value:,.2f}".translate({ord(","): group, ord("."): mark}) for value in row]

    names = [case(name) for name in pick(*HEADERS)]
    if place not in ("row", "none"):
        names = [f"{name} {place.format(unit)}" for name, unit in zip(names, UNITS, strict=True)]
    lines = pick([], ["Route forestière, km 3.2", ""], ["# run 12, seed 3", "# blocks: 500"], ["sep=;"])
    lines = [*lines, line("Nr", names)] + [line("", UNITS)] * (place == "row")
    for index, row in enumerate(rows):
        lines += [line(str(index + 1), numbers(row))] + [""] * (index == 3)
    if numbered and draw(st.booleans()):
        lines += ["", line("Mean", numbers(rows.mean(axis=0))), line("Max", numbers(rows.max(axis=0)))]
    text = pick("\n", "\r\n", "\r").join(lines + pick([], [""], ["", "End of export"]))
    return rows, text.encode(pick("utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1252", "cp850"))


@settings(max_examples=250)
@given(written_tables())
def test_a_table_reads_back_equal_in_any_dialect(read, table):
    rows, data = table
    assert table_of(read(data)) == rows.tolist()


WORDS = 'speed angle mass vx vz x y time block line energy [J] [km/h] 0 1 -3 1.5 1,234 1e308 1e-320 nan Mean # " é'
FRAGMENTS = st.sampled_from([*WORDS.split(), *",,;\t \n\n\r"])
MAGIC = st.sampled_from([b"", b"PK\x03\x04", b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1", b"\x1f\x8b", b"\xff\xfe"])


@settings(max_examples=250)
@given(st.tuples(MAGIC, st.binary()).map(b"".join) | st.lists(FRAGMENTS, max_size=60).map("".join))
@example(b'"' * 100_000)
@example(b"speed\n" + b"9" * 200_000)
@example(b"1 " * 100_000)
def test_arbitrary_content_gives_crossings_or_an_input_error(content):
    preview = preview_crossings(TrajectorySource(), content=content)
    assert (preview.crossings is None) == isinstance(preview.problem, InputError)


@settings(max_examples=150)
@given(st.data())
def test_any_mix_of_columns_and_values_gives_finite_crossings_or_an_input_error(data):
    roles = "speed angle mass height volume energy[J] total_energy vx vy vz x y z time block line ground spin"
    names = data.draw(st.lists(st.sampled_from(roles.split()), min_size=1, max_size=10, unique=True))
    cells = st.lists(st.sampled_from(["0", "1", "2", "5", "-3", "40", "", "1e300"]), min_size=10, max_size=10)
    rows = [names, *(row[: len(names)] for row in data.draw(st.lists(cells, min_size=1, max_size=10)))]
    source = TrajectorySource(line=data.draw(st.sampled_from([None, "1", "3", "0 -5 4 9"])))
    preview = preview_crossings(source, content="\n".join(map(",".join, rows)))
    assert preview.problem or all(np.isfinite(item.mean) for item in preview.crossings.statistics().values())


@pytest.mark.parametrize(
    "text",
    [
        CLEAN.replace("height", "height,remark,damage"),
        CLEAN.replace(",", ", "),
        CLEAN.replace(",", " "),
        "# " + CLEAN.replace(",", " "),
        CLEAN.replace(",", "\t\t").replace("\t\t", "\t", 3),
        CLEAN.replace("-4.25", "(4.25)"),
        CLEAN.replace("-4.25", "4.25-"),
        CLEAN.replace("-4.25", "−4.25"),
        CLEAN.replace("1250.0", "1.25D+03"),
        CLEAN.replace("speed", '"speed\n[m/s]"'),
        "".join(f'"{line}"\n' for line in CLEAN.splitlines()),
        "Blocks released,5000\nDensity,2700\nSeed,1\nSlope,38\n" + CLEAN,
        CLEAN + "Total,,13726.75,\n",
        CLEAN + "10.2,24.1,4575.6,0.75,mean\n",
        CLEAN.replace("\n", ",x\n") + "7.5,30,500,1",  # cut off in the middle of 1.25
        CLEAN.replace(",", " ").replace("speed angle mass", "Speed [m/s] Impact angle [deg] Block mass [kg]"),
        "speed;angle;mass;height\n8,25 m/s;35,5°;1,25 t;0,5\n12,5 m/s;-4,25°;0,4765 t;0\n9,75 m/s;41°;12,00025 t;1,75",
        "speed  angle  note  mass      height\n8.25   35.5   a     1250      0.5\n12.5   -4.25        476.5     0\n"
        "9.75   41     b     12000.25  1.75\n",
    ],
)
def test_irregular_text_reads_as_the_clean_table(read, text):
    assert np.array(table_of(read(text))) == pytest.approx(np.array(ROWS))


def test_irregularities_deep_in_a_long_file_are_found(read):
    lines = [f"{i};{5 + i % 7},5;30;1000" for i in range(40_000)]
    lines[20_000:20_003] = ["20000;n/a;30;1000", "Mittelwert;8,5;30;1000", "20002;6,5;30;1.250,5"]
    crossings = read("id;speed;angle;mass\n" + "\n".join(lines))
    assert crossings.left_out == {"a summary": 1, "no speed": 1}
    assert (len(crossings), crossings.mass.max()) == (39_998, 1250.5)
    assert any("line 20002" in warning for warning in crossings.warnings)


@pytest.mark.parametrize("summary", ["80;200", "\n10;25"])
def test_unlabelled_totals_and_means_are_left_out(read, summary):
    crossings = read("speed;angle\n" + "8;20\n12;30\n" * 4 + summary)
    assert (len(crossings), crossings.left_out) == (8, {"a summary": 1})


@pytest.mark.parametrize("text", ["speed\tmass\n8\t1,234\n9\t850\n", 'speed,mass\n8,"1,234"\n9,850\n'])
def test_a_truly_ambiguous_number_is_asked_about(read, refusal, text):
    error = refusal(text)
    assert (error.field, error.line, "'1,234'" in error.message) == ("decimal", 2, True)
    assert read(text, decimal=".").mass[0] == 1234
    assert read(text, decimal=",").mass[0] == 1.234


def test_other_cells_settle_an_ambiguous_number(read):
    assert read("speed;mass\n8,5;1.234\n9;850\n").mass[0] == 1234
    assert read("speed;mass\n8.5;1.234\n9;850\n").mass[0] == 1.234
    # No block moves at 8,125 m/s.
    crossings = read("speed;mass\n8,125;476,000\n")
    assert (crossings.mass[0], "decimal mark" in crossings.warnings[0]) == (476, True)


@pytest.mark.parametrize(
    ("text", "cause", "line"),
    [
        ("speed,angle\n8,5,35,2\n9,5,30,1\n", "more than the header", 2),
        ("speed;angle\n1;8.5;35\n2;9.5;30\n", "more than the header", 2),
        ("speed;angle\n8.5;35\n9.5;36\n7,5;30\n", "one decimal mark", 4),
        ("speed;angle\n8;35\n9;36\nangle;speed\n30;7\n", "second table", 4),
        ("8;35\n9;36\n", "no header", None),
        ("block id speed angle\n1 8 35\n2 9 36\n", "no header", None),
        ("speed;angle\n", "No table", None),
        ("", "empty", None),
        (b"%PDF-1.7", "PDF", None),
        ("x;y;speed\n" + "".join(f"{i // 9 * 2};{i % 9 * 2};8\n" for i in range(81)), "raster", None),
    ],
)
def test_what_could_be_misread_is_refused(refusal, text, cause, line):
    error = refusal(text)
    assert (cause in error.message, error.line) == (True, line)


def workbook(**sheets):
    stream = io.BytesIO()
    with xlsxwriter.Workbook(stream, {"in_memory": True, "default_date_format": "dd.mm.yy"}) as book:
        for name, cells in sheets.items():
            sheet = book.add_worksheet(name)
            for place, row in cells.items():
                sheet.write_row(place, row)
    return stream.getvalue()


def zipped(members):
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, data in members.items():
            archive.writestr(name, data)
    return stream.getvalue()


SHEET = {"B2": ["Site 4"], "B4": HEADERS[2], "B5": UNITS, "B6": ROWS[0], "B7": ROWS[1], "B8": ["9,75", *ROWS[2][1:]]}


def test_a_workbook_gives_the_sheet_that_holds_blocks(read, refusal):
    assert table_of(read(workbook(Notes={"A1": ["Year", 2024]}, Blocks=SHEET))) == ROWS
    two = workbook(Upper=SHEET, Lower=SHEET | {"B9": [datetime.date(2024, 5, 1), 30, 400, 1]})
    assert refusal(two).field == "sheet"
    assert "Line 9: '2024-05-01' in column 'Geschwindigkeit' is not a number." in read(two, sheet="lower").warnings


def test_an_open_document_sheet_is_read_unless_it_would_fill_the_memory(read, refusal):
    def row(cells):
        numbers = '<table:table-cell office:value-type="float" office:value="{}"/>'
        words = '<table:table-cell office:value-type="string"><text:p>{}</text:p></table:table-cell>'
        inner = "".join((words if isinstance(cell, str) else numbers).format(cell) for cell in cells)
        return f"<table:table-row>{inner}</table:table-row>"

    table = f'<table:table table:name="A">{"".join(map(row, [HEADERS[0], *ROWS]))}</table:table>'
    members = {
        "mimetype": "application/vnd.oasis.opendocument.spreadsheet",
        "META-INF/manifest.xml": "<manifest:manifest/>",
        "content.xml": f"<office:document-content>{table}</office:document-content>",
    }
    assert table_of(read(zipped(members))) == ROWS
    vast = members["content.xml"].replace("<table:table-row>", '<table:table-row table:number-rows-repeated="900000">')
    vast = vast.replace("<table:table-cell ", '<table:table-cell table:number-columns-repeated="4000" ')
    assert "too large" in refusal(zipped(members | {"content.xml": vast})).message


def test_a_stray_cell_far_away_is_refused_before_it_fills_the_memory(refusal):
    assert "stray cells" in refusal(workbook(Blocks=SHEET | {"XFD1048576": [1]})).message


def test_archives_give_their_crossings(read, refusal):
    results = zipped({"stops.csv": "volume;x_stop\n1;2\n", "checkpoints.csv": CLEAN, "full_output.hdf5": "x"})
    assert table_of(read(results)) == table_of(read(gzip.compress(CLEAN.encode()))) == ROWS
    assert "damaged" in refusal(results[:-30]).message
    assert "stop points" in refusal(zipped({"stops.csv": "volume;x_stop\n1;2\n"})).message


def test_files_and_archives_past_the_limit_are_refused(tmp_path, refusal, monkeypatch):
    huge = tmp_path / "huge.csv"
    with huge.open("wb") as stream:
        stream.truncate(_files.MAX_BYTES + 1)
    with pytest.raises(InputError, match="limit of 10,000,000 rows"):
        read_crossings(huge)
    monkeypatch.setattr(_files, "MAX_ROWS", 1000)
    text = b"speed\n" + b"5\n" * 2000
    for content in (text, gzip.compress(text), zipped({"checkpoints.csv": text})):
        assert "past the limit" in refusal(content).message


def test_columns_of_any_table_keep_their_empty_cells_and_lines():
    text = "Title\nVitesse;Masse [t];G\n8,5;1,5;\n\n9;2;0,25\n"
    table = read_columns(None, ["speed", "mass", "g"], optional=["mode"], content=text)
    assert (table.lines.tolist(), table.si("mass").tolist()) == ([3, 5], [1500, 2000])
    assert np.array_equal(table.values["g"], [np.nan, 0.25], equal_nan=True)
    with pytest.raises(InputError, match="line 5: 'high' in column 'G'"):
        read_columns(None, ["G"], content=text.replace("0,25", "high"))
