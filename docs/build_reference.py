"""Write docs/api.md from the docstrings of the public modules."""

import dataclasses
import importlib
import inspect
import re
import typing
from collections.abc import Iterator
from pathlib import Path
from typing import Any

PAPERS = ("mubayi_turan", "de_berg", "eppstein", "high_low", "andreev")
PUBLIC_MODULES = (
    "bicliques",
    "bicliques.distributed",
    "bicliques.generators",
    "bicliques.plot",
    *(f"bicliques.papers.{paper}" for paper in PAPERS),
)
_SECTION = re.compile(r"^([A-Z][\w ]+)\n-{3,}\n", re.MULTILINE)


def signature(function: Any) -> str:
    """Names and defaults, without the annotations, which print differently in each Python."""
    parameters = [
        parameter.replace(annotation=inspect.Parameter.empty)
        for name, parameter in inspect.signature(function).parameters.items()
        if name != "self"
    ]
    return str(inspect.Signature(parameters))


def _result_classes(annotation: Any) -> Iterator[type]:
    if inspect.isclass(annotation) and annotation.__module__.startswith("bicliques"):
        yield annotation
    for argument in typing.get_args(annotation):
        yield from _result_classes(argument)


def _class_entries(kind: type, is_made_by_users: bool) -> Iterator[tuple[str, Any]]:
    yield kind.__name__ + (signature(kind) if is_made_by_users else ""), kind
    fields = getattr(kind, "_fields", ())
    if dataclasses.is_dataclass(kind):
        fields = tuple(field.name for field in dataclasses.fields(kind))
    ours = [base for base in kind.__mro__ if base.__module__.startswith("bicliques")]
    for name in sorted({*fields, *(name for base in ours for name in vars(base))}):
        if not name.startswith("_"):
            member = None if name in fields else getattr(kind, name)
            yield f"{kind.__name__}.{name}{signature(member) if callable(member) else ''}", member


def public_entries() -> Iterator[tuple[str, str, Any]]:
    """(module, name with signature, object or None for a field), with the classes of results."""
    seen: set[type] = set()
    for module_name in PUBLIC_MODULES:
        module = importlib.import_module(module_name)
        for name in module.__all__:
            thing = getattr(module, name)
            kinds = [thing] if inspect.isclass(thing) else []
            if inspect.isfunction(thing):
                yield module_name, name + signature(thing), thing
                kinds += _result_classes(typing.get_type_hints(thing)["return"])
            for kind in kinds:
                if kind not in seen:
                    seen.add(kind)
                    entries = _class_entries(kind, kind.__name__ in ("BipartiteGraph", "Graph"))
                    yield from ((module_name, *entry) for entry in entries)


def _as_markdown(docstring: str) -> Iterator[str]:
    summary, *sections = _SECTION.split(docstring.replace("``", "`"))
    yield summary.strip()
    for title, body in zip(sections[::2], map(str.strip, sections[1::2]), strict=True):
        if title == "Examples":
            yield f"```python\n{body}\n\n```"
        elif title in ("Parameters", "Attributes", "Returns", "Raises", "Yields"):
            items = (re.split(r"\n +", item.strip()) for item in re.split(r"\n(?=\S)", body))
            lines = (f"- `{head}` {' '.join(rest)}".rstrip() for head, *rest in items)
            yield f"{title}:\n\n" + "\n".join(lines)
        else:
            yield f"{title}: {body}"


def reference() -> str:
    blocks = [
        "# API reference",
        "Built from the docstrings by `python docs/build_reference.py`. The examples assume\n"
        "`import bicliques as bq` and `import numpy as np`.",
    ]
    current = None
    for module, heading, thing in public_entries():
        if module != current:
            blocks.append(f"## {module}")
            current = module
        if thing is not None and thing.__doc__:
            name = heading.partition("(")[0]
            blocks.append(f"{'####' if '.' in name else '###'} {name}")
            blocks += [f"`{heading}`"] if name != heading else []
            blocks += _as_markdown(inspect.cleandoc(thing.__doc__))
    return "\n\n".join(blocks) + "\n"


if __name__ == "__main__":
    Path(__file__).with_name("api.md").write_text(reference(), encoding="utf-8")
