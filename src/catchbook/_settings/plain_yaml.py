"""YAML as people mean it. In YAML 1.1, 0450 is 296, 1:30 is 90 and `no` is false: here they stay text,
and the setting that they are given for decides what they are."""

import re
from dataclasses import dataclass
from typing import Any, ClassVar

import yaml

from catchbook._problems import InputError
from catchbook._settings.errors import how_to_write, shortened

_TAG = "tag:yaml.org,2002:"
# Only what reads back as it was typed is a number: 1.10 and 007 may be names.
_SPELLINGS = {
    "null": r"~|null|Null|NULL|",
    "bool": r"true|false",
    "int": r"0|-?[1-9][0-9]{0,99}",
    "float": r"-?(?=.{3,16}$)(?!0\.0000)(0|[1-9][0-9]*)\.(0|[0-9]*[1-9])"
    # As very small and very large numbers are written.
    r"|-?[1-9]\.[0-9]+e(-0[5-9]|[-+][1-9][0-9])",
    "merge": r"<<",
}
_MOST_LEVELS = 100
# Aliases may make this many values of any text, and more of a long one: many stocks may share one anchor.
_MOST_VALUES, _MOST_VALUES_A_LETTER = 50_000, 20


class _Loader(getattr(yaml, "CSafeLoader", yaml.SafeLoader)):  # type: ignore[misc]
    yaml_implicit_resolvers: ClassVar[dict[Any, Any]] = {}


for _kind, _spelling in _SPELLINGS.items():
    _Loader.add_implicit_resolver(_TAG + _kind, re.compile(f"(?:{_spelling})$"), None)


def parse_yaml(text: str, where: str) -> Any:
    """Parse YAML, or raise InputError with the line and the cure. `where` names the text in errors."""
    try:
        _check_events(text)
        node = yaml.compose(text, _Loader)
        if node is None:
            return None
        _check_keys(node)
        return yaml.constructor.SafeConstructor().construct_document(node)
    except yaml.MarkedYAMLError as error:
        line = f", line {error.problem_mark.line + 1}" if error.problem_mark else ""
        problem = shortened(" ".join(filter(None, [_context(error), error.problem])), 200)
        cure = error.note or "Mend the YAML; config/README.md has examples."
        raise InputError(f"{where}{line}: {problem}. {cure}") from None
    except (yaml.YAMLError, ValueError) as error:
        reason = shortened(str(error).partition("\n")[0])
        raise InputError(f"{where} is not YAML: {reason}. Save it again as plain UTF-8 text.") from None


def _context(error: yaml.MarkedYAMLError) -> str:
    """Some of PyYAML's problems, such as "second occurrence", say nothing without it."""
    return f"{error.context}:" if isinstance(error, yaml.composer.ComposerError) and error.context else ""


def _fault(at: Any, problem: str, cure: str) -> yaml.MarkedYAMLError:
    return yaml.MarkedYAMLError(problem=problem, problem_mark=at.start_mark, note=cure)


@dataclass
class _Extent:
    """How large a value is once its aliases are written out."""

    anchor: str | None = None
    values: int = 1
    levels: int = 0


def _check_events(text: str) -> None:
    """Refuse tags and outsized values before anything is built: deep nesting would crash the composer."""
    most = _MOST_VALUES + _MOST_VALUES_A_LETTER * len(text)
    anchored: dict[str | None, _Extent] = {}
    unclosed = [_Extent()]
    for event in yaml.parse(text, _Loader):
        if (tag := getattr(event, "tag", None)) not in (None, _TAG + "str"):
            tag = str(tag).replace(_TAG, "!!")
            raise _fault(event, f"`{tag}` is read as a tag", "Remove it, or put the text in quotes.")
        if isinstance(event, yaml.CollectionStartEvent):
            unclosed.append(_Extent(event.anchor))
            extent = _Extent(values=0)
        elif isinstance(event, yaml.CollectionEndEvent):
            extent = unclosed.pop()
        elif isinstance(event, yaml.ScalarEvent):
            extent = _Extent(event.anchor, 1 + len(event.value) // 20)
        elif isinstance(event, yaml.AliasEvent):
            if any(outer.anchor == event.anchor for outer in unclosed):
                raise _fault(event, f"the alias *{event.anchor} is inside its own anchor", "Remove it.")
            extent = anchored.get(event.anchor, _Extent())
        else:
            continue
        anchored[extent.anchor] = extent
        outer = unclosed[-1]
        outer.values, outer.levels = outer.values + extent.values, max(outer.levels, extent.levels + 1)
        if len(unclosed) + extent.levels > _MOST_LEVELS:
            raise _fault(event, f"it is nested over {_MOST_LEVELS} levels deep", "Write it with fewer.")
        if outer.values > most:
            raise _fault(
                event, f"its aliases expand to over {most:,} values", "Do not nest aliases (`*name`) so."
            )


def _check_keys(node: yaml.Node) -> None:
    """Refuse a key that is given twice, of which YAML lets the later win. Keys such as `null` are names."""
    if isinstance(node, yaml.SequenceNode):
        for item in node.value:
            _check_keys(item)
    elif isinstance(node, yaml.MappingNode):
        seen, before = set(), None
        for key, value in node.value:
            if not isinstance(key, yaml.ScalarNode):
                raise _fault(key, "a list or a mapping stands where a name belongs", "Put a name in quotes.")
            if node.flow_style:
                _refuse_split_number(before, key, value)
            if key.value in seen:
                raise _fault(key, f"`{shortened(key.value)}` is given twice", "Keep one.")
            if key.tag not in (_TAG + "int", _TAG + "merge"):
                key.tag = _TAG + "str"
            seen.add(key.value)
            before = value
            _check_keys(value)


def _refuse_split_number(before: yaml.Node | None, key: yaml.Node, value: yaml.Node) -> None:
    """Between braces, 21,000 is the value 21 and then the key 000."""
    if isinstance(before, yaml.ScalarNode) and value.value == "" and value.tag == _TAG + "null":
        text = f"{before.value},{key.value}"
        if cure := how_to_write(text):
            raise _fault(key, f"between braces, a comma cuts {text} in two", f"{cure.capitalize()}.")
