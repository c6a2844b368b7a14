"""Keeping, renaming, restoring and deleting variants. Each is one undo step."""

from dataclasses import replace
from itertools import count

from PySide6.QtWidgets import QWidget

from tmadesk.gui import messages
from tmadesk.gui.document import Document
from tmadesk.model.project import Project, Variant


def as_variant(project: Project, name: str) -> Variant:
    return Variant(name, project.airspace, project.rules, project.settings)


def with_design(project: Project, variant: Variant) -> Project:
    return replace(project, airspace=variant.airspace, rules=variant.rules, settings=variant.settings)


def keep(parent: QWidget, document: Document) -> str | None:
    """Returns the new variant's name."""
    project = document.project
    name = _ask_name(parent, project, _free_name(project, "Variant"))
    if name is not None:
        document.change(f"Keep “{name}”", variants=(*_without(project, name), as_variant(project, name)))
    return name


def rename(parent: QWidget, document: Document, variant: Variant) -> str | None:
    project = document.project
    name = _ask_name(parent, replace(project, variants=_without(project, variant.name)), variant.name)
    if name not in (None, variant.name):
        variants = tuple(replace(v, name=name) if v.name == variant.name else v for v in _without(project, name))
        document.change(f"Rename “{variant.name}”", variants=variants)
    return name


def restore(document: Document, variant: Variant) -> None:
    """Work on the variant. A current design that no variant holds is kept as one, so nothing is lost."""
    project, variants = document.project, document.project.variants
    if all(with_design(project, other) != project for other in variants):
        variants = (*variants, as_variant(project, _free_name(project, "Earlier design")))
    design = {"airspace": variant.airspace, "rules": variant.rules, "settings": variant.settings}
    document.change(f"Work on “{variant.name}”", variants=variants, **design)


def delete(document: Document, variant: Variant) -> None:
    document.change(f"Delete “{variant.name}”", variants=_without(document.project, variant.name))


def _without(project: Project, name: str) -> tuple[Variant, ...]:
    return tuple(variant for variant in project.variants if variant.name != name)


def _free_name(project: Project, stem: str) -> str:
    taken = {variant.name for variant in project.variants}
    return next(name for number in count(1) if (name := f"{stem} {number}") not in taken)


def _ask_name(parent: QWidget, project: Project, suggestion: str) -> str | None:
    name = messages.ask_text(parent, "Name of the variant", suggestion)
    taken = any(variant.name == name for variant in project.variants)
    return name if not taken or messages.choose(parent, f"There is a variant “{name}” already.", "Replace it") else None
