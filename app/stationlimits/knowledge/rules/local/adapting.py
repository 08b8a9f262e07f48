"""Putting a railway's procedures, words and form into the rule book, and saying how two versions differ."""

from collections.abc import Iterator
from dataclasses import replace

from stationlimits.knowledge.rules.local.logo import check_logo
from stationlimits.knowledge.rules.local.procedures import (
    Occasion,
    check_procedures,
    clause_words,
    occasions,
    with_procedures,
)
from stationlimits.knowledge.rules.local.wording import (
    check_directions,
    check_spelling,
    check_text,
    check_words,
    reworded,
    shipped_lines,
)
from stationlimits.knowledge.rules.our_railway import Form, OurRailway, Procedure, ProcedureStep
from stationlimits.knowledge.rules.rulebook import Rulebook, shipped_rulebook
from stationlimits.support.errors import InputError, listed

# These keep the railway's own parts of the page small beside the limit.
LONGEST_NAME, LONGEST_LABEL, LONGEST_FOOTER, MOST_FIELDS = 60, 30, 200, 6


def check_name(name: str, edition: str) -> None:
    check_text(name, "The pack's name", LONGEST_NAME, needed=bool(name or edition))
    check_text(edition, "The edition", LONGEST_LABEL, needed=bool(name))
    if any(name.casefold() == pack.name.casefold() for pack in shipped_rulebook().packs.values()):
        raise InputError("A local pack needs a name of its own.")


def check_form(form: Form) -> None:
    check_text(form.heading, "The railway's name", LONGEST_NAME)
    check_text(form.number, "The form number", LONGEST_LABEL)
    check_text(form.footer, "The footer", LONGEST_FOOTER)
    if len(form.fields) > MOST_FIELDS:
        raise InputError(f"The form has room for {MOST_FIELDS} extra fields.")
    for label in form.fields:
        check_text(label, "An extra field", LONGEST_LABEL, needed=True)
    if form.logo:
        check_logo(form.logo)


def check_our_railway(ours: OurRailway) -> None:
    """Raises InputError, naming the first thing that cannot be used."""
    check_name(ours.name, ours.edition)
    check_words(ours.words)
    check_directions(ours.directions)
    check_spelling(ours.spelling)
    check_procedures(ours)
    check_form(ours.form)


def adapted(book: Rulebook, ours: OurRailway, pack_name: str) -> Rulebook:
    """The rule book with a railway's procedures, words and form, which must have been checked."""
    return replace(with_procedures(reworded(book, ours.words), ours.procedures, pack_name), ours=ours)


def differences(old: OurRailway, new: OurRailway) -> Iterator[str]:
    if (old.name, old.edition) != (new.name, new.edition):
        yield f"The pack is now {new.name}, {new.edition}." if new.name else "The pack's name is withdrawn."
    for occasion in occasions().values():
        yield from _procedure(occasion, old.procedures.get(occasion.id), new.procedures.get(occasion.id))
    for line in shipped_lines().values():
        was, now = (each.words.get(line.id, line.shipped) for each in (old, new))
        if was.words != now.words:
            yield f"The {'line' if line.is_spoken else 'assurance'} “{was.words}” becomes “{now.words}”"
        if was.read_back != now.read_back:
            yield f"The read-back “{was.read_back or was.words}” becomes “{now.read_back or now.words}”"
    if old.directions != new.directions:
        yield f"Up is called {new.directions.up}, and Down is called {new.directions.down}."
    if spelt := [f"{c} as {word}" for c, word in new.alphabet.items() if old.alphabet[c] != word]:
        yield f"The phonetic alphabet now gives {listed(spelt)}."
    yield from _form(old.form, new.form)


def _procedure(occasion: Occasion, old: Procedure | None, new: Procedure | None) -> Iterator[str]:
    if old == new:
        return
    name = f"The procedure “{occasion.title}”"
    if new is None:
        yield f"{name} is withdrawn."
        return
    yield f"{name} is {'changed' if old else 'added'}: {new.document} {clause_words(new)}, {new.edition}."
    before = old.steps if old else ()
    for step in (step for step in before if step.title not in (each.title for each in new.steps)):
        yield f"Its step “{step.title}” is withdrawn."
    for number, step in enumerate(new.steps, 1):
        if before[number - 1 : number] != (step,):
            yield f"Its step {number} is “{step.title}”. {step_words(occasion, step)}"


def step_words(occasion: Occasion, step: ProcedureStep) -> str:
    parts = {"Tick": step.assurance, "Say": step.spoken, "Read back": step.read_back}
    when = [f"{stage.label}." for stage in occasion.stages if step.stage and stage.id == step.stage]
    return " ".join((*when, *(f"{what}: “{words}”" for what, words in parts.items() if words)))


def _form(old: Form, new: Form) -> Iterator[str]:
    def parts(form: Form) -> dict[str, str]:
        words = {"heading": form.heading, "number": form.number, "footer": form.footer}
        return {**words, "list of extra fields": ", ".join(form.fields), "paper": form.paper}

    for (what, was), now in zip(parts(old).items(), parts(new).values(), strict=True):
        if was != now:
            yield f"The form's {what} is now “{now}”." if now else f"The form's {what} is removed."
    if old.logo != new.logo:
        yield f"The form's logo is {'removed' if not new.logo else 'changed' if old.logo else 'added'}."
