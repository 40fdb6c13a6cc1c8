"""Every keyword of a deck is honoured, announced or refused, or is listed with a reason."""

import functools
import re

import pytest

import keelwind
from decks import keys, write_deck
from keelwind.inputs.openfast import deck_file
from keelwind.inputs.openfast.deck import read_deck
from keelwind.inputs.openfast.unread import COVERED, SWITCHED, WITHOUT_EFFECT, stem
from keelwind.models.contract.announcements import collecting

SETTING = re.compile(r"(?m)^(.+?)  (\S+)  - what it means$")
NEVER_READ = " ".join(WITHOUT_EFFECT.values()).split()


def stems(*groups):
    return {stem(keyword) for text in groups for keyword in text.split()}


def outcome(deck):
    """Return all that a user learns of a deck: its case and its findings, or its refusal."""
    try:
        with collecting() as warnings:
            translation = read_deck(deck)
    except keelwind.InputError as error:
        return str(error)
    assert not [each for each in warnings if "does not know" in each]
    return translation.values, translation.findings.differences()


def other_values(value):
    """A second try helps where a change must cross a threshold, as a time from 'never' must."""
    if (flag := deck_file.as_flag(value)) is not None:
        return [str(not flag)]
    if (number := deck_file.as_number(value)) is None:
        return ["2, 2, 2" if "," in value else "3" if "default" in value.lower() else '"other"']
    return [number + 1, number / 1000, 1e4]


def keywords_without_effect(deck, is_wanted):
    """Change each wanted keyword in turn, and return those that leave the outcome as it was."""
    before, idle = outcome(deck), []
    assert not isinstance(before, str), before
    for path in [deck, *sorted(deck.parent.glob("parts/*.dat"))]:
        text = path.read_text()
        for line in SETTING.finditer(text):
            if line[2] in NEVER_READ or not is_wanted(stem(line[2])):
                continue
            for value in other_values(line[1]):
                path.write_text(f"{text[: line.start()]}{value}{text[line.end(1) :]}")
                if outcome(deck) != before:
                    break
            else:
                idle.append(f"{path.stem}.{line[2]}")
        path.write_text(text)
    return idle


@pytest.fixture(autouse=True)
def _unchanged_files_are_parsed_once(monkeypatch):
    """This makes the walk several times as fast."""
    known, parse = {}, deck_file.DeckFile._read

    def read(file, path):
        if not path.is_file():
            return parse(file, path)
        if (text := (path, path.read_text())) not in known:
            known[text] = list(parse(file, path))
        return known[text]

    monkeypatch.setattr(deck_file.DeckFile, "_read", read)
    monkeypatch.setattr(deck_file, "as_number", functools.cache(deck_file.as_number))


def test_a_keyword_that_is_on_no_list_acts(tmp_path):
    switched = (text for settings, text in SWITCHED.items() if settings)
    listed = stems(*COVERED.values(), *switched)
    deck = write_deck(tmp_path, complete=True)
    assert keywords_without_effect(deck, lambda keyword: keyword not in listed) == []


@pytest.mark.parametrize("settings", [each for each in SWITCHED if each])
def test_a_keyword_acts_once_its_model_is_on(tmp_path, settings):
    deck = write_deck(tmp_path, keys(settings), complete=True)
    assert keywords_without_effect(deck, stems(SWITCHED[settings]).__contains__) == []


@pytest.mark.parametrize("settings", COVERED)
def test_a_model_whose_details_go_unread_is_announced_or_refused(tmp_path, settings):
    *earlier, _ = settings.split()
    off, on = (
        outcome(write_deck(tmp_path, keys(each), complete=True))
        for each in (" ".join(earlier), settings)
    )
    assert "keelwind has no" in on if isinstance(on, str) else on[1].keys() - off[1].keys()
