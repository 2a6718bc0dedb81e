from typing import Literal

import pytest
from hypothesis import given
from hypothesis import strategies as st
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QLabel

from talusnet.app.window.widgets import Choice, NumberField, StudyForm, ValueForm, parse_number, parse_numbers
from talusnet.core import InputError
from talusnet.core._schema import Section, entry
from talusnet.core.fence import Ground, TreeFence
from talusnet.core.impact import Setup


class Normal(Section):
    law: Literal["normal"] = "normal"
    mean: float = entry(..., "Mean", "", gt=0)
    cov: float = entry(..., "CoV", "", gt=0)


class Zone(Section):
    name: str = entry("", "Name", "")
    share: float = entry(..., "Share", "", ge=0, le=1)


class Sample(Section):
    speed: float | Normal = entry(5.0, "Speed", "", unit="m/s")
    limit: int | None = entry(None, "Limit", "", ge=1)
    zones: tuple[Zone, ...] = entry((), "Zones", "")
    masses: tuple[float, ...] = entry((), "Masses", "", unit="kg")


@pytest.fixture
def show(desktop, qtbot):
    def show_widget(widget):
        qtbot.addWidget(widget)
        widget.show()
        return widget

    return show_widget


def test_a_field_shows_its_label_range_mark_and_help(show):
    form = show(ValueForm(TreeFence(), only=["clip_spacing"]))
    assert {item.text() for item in form.findChildren(QLabel)} >= {"Clip spacing", "calibrated", "0.02 to 3"}
    assert "governs the capacity" in form.editor("clip_spacing").parent().toolTip()


def test_a_nested_value_is_edited(show, type_in):
    form = show(ValueForm(Setup()))
    type_in(form.editor("fence.mesh.wire_diameter_mm"), "3,4")
    assert form.value.fence.mesh.wire_diameter_mm == 3.4


@pytest.mark.parametrize(
    ("text", "complaint"), [("99", "at most 10"), ("tall", "Type a number"), ("", "Type a number")]
)
def test_a_bad_value_is_explained_beside_its_field_until_escape(show, type_in, qtbot, text, complaint):
    form = show(ValueForm(TreeFence()))
    type_in(form.editor("height"), text)
    assert complaint in form.errors["height"]
    assert form.value.height == 3
    qtbot.keyClick(form.editor("height"), Qt.Key.Key_Escape)
    assert (form.errors, form.editor("height").text()) == ({}, "3")


def test_an_edit_that_another_field_forbids_goes_through_once_that_field_allows_it(show, type_in):
    form = show(ValueForm(TreeFence()))
    type_in(form.editor("tree_spacing"), "4")
    assert "no room" in form.errors["tree_spacing"]
    type_in(form.editor("bar_offset"), "0.5")
    assert (form.value.tree_spacing, form.value.bar_offset, form.errors) == (4, 0.5, {})


def test_an_optional_table_keeps_its_values_when_switched_off_and_on(show, type_in):
    form = show(ValueForm(Setup()))
    form.editor("ground").click()
    type_in(form.editor("ground.slope"), "40")
    form.editor("ground").click()
    assert form.value.ground is None
    form.editor("ground").click()
    assert form.value.ground == Ground(slope=40)


def test_a_table_chosen_in_a_union_waits_for_its_required_values(show, type_in, qtbot):
    form = show(ValueForm(Sample()))
    qtbot.keyClick(form.findChild(Choice, "speed"), Qt.Key.Key_Down)
    assert form.value.speed == 5
    assert "required" in form.errors["speed.cov"]
    type_in(form.editor("speed.cov"), "0.2")
    assert form.value.speed == Normal(mean=5, cov=0.2)
    qtbot.keyClick(form.findChild(Choice, "speed"), Qt.Key.Key_Up)
    assert form.value.speed == 5


def test_blank_optional_numbers_and_lists(show, type_in):
    form = show(ValueForm(Sample(limit=3)))
    type_in(form.editor("limit"), "2.5")
    assert "whole" in form.errors["limit"]
    type_in(form.editor("limit"), "")
    type_in(form.editor("masses"), "100, 2,5; 7")
    assert (form.value.limit, form.value.masses) == (None, (100, 2.5, 7))


def test_a_curve_is_edited_as_a_table_and_checked_as_a_whole(show, desktop):
    form = show(ValueForm(TreeFence()))
    editor = form.editor("mesh.wire_curve_mpa")
    editor.grid.item(1, 1).setText("1")
    assert "must not fall" in form.errors["mesh.wire_curve_mpa"]
    desktop.clipboard().setText("0,002\t400\n0,1\t500\n")
    editor.paste()
    assert form.value.mesh.wire_curve_mpa == ((0.002, 400), (0.1, 500))
    assert form.errors == {}


def test_rows_of_tables_are_added_and_removed(show):
    form = show(ValueForm(Sample()))
    editor = form.editor("zones")
    editor.add_row()
    editor.grid.item(0, 0).setText("middle")
    editor.grid.item(0, 1).setText("0.5")
    assert form.value.zones == (Zone(name="middle", share=0.5),)
    editor.remove_row()
    assert form.value.zones == ()


def test_every_field_of_a_study_has_an_editor_that_follows_undo(show, document, type_in):
    form = show(StudyForm(document))
    type_in(form.editor("fence.height"), "4")
    assert document.study.fence.height == 4
    assert document.history.undoText() == "Change Height"
    document.history.undo()
    assert form.editor("fence.height").text() == "3"


def test_a_form_below_the_root_reports_errors_by_its_own_paths(show, document, type_in):
    form = show(StudyForm(document, "fence", collapsed=["mesh"]))
    type_in(form.editor("mesh.opening"), "9")
    assert list(form.errors) == ["mesh.opening"]


def test_a_lone_number_keeps_to_its_range(show, type_in):
    field = show(NumberField(2.0, unit="m", lowest=1, highest=3))
    type_in(field, "4")
    assert field.value == 2
    type_in(field, "3")
    assert field.value == 3


@given(st.floats(allow_nan=False, allow_infinity=False))
def test_any_number_reads_back(value):
    assert parse_number(repr(value)) == value
    assert parse_numbers(f"{value!r}; {value!r}") == (value, value)


@pytest.mark.parametrize("text", ["1,500", "nan", "inf", "1.2.3", "1e999"])
def test_doubtful_numbers_are_refused(text):
    with pytest.raises(InputError):
        parse_number(text)
