"""YAML as people mean it. In YAML 1.1, 0450 is 296, 1:30 is 90 and `no` is false: here they stay text,
and the setting that they are given for decides what they are."""

import re
from dataclasses import dataclass
from typing import Any

import yaml

from catchbook._problems import InputError
from catchbook._settings.errors import how_to_write, shortened
from catchbook._settings.forms import Spelled

_LOADER = getattr(yaml, "CSafeLoader", yaml.SafeLoader)
_TAG = "tag:yaml.org,2002:"
_KNOWN_TAGS = ("map", "seq", "str", "int", "float", "bool", "null", "timestamp", "merge", "value")
_WHOLE = re.compile(r"0|-?[1-9][0-9]{0,99}").fullmatch
_MOST_LEVELS = 100
# Aliases may make this many values of any text, and more of a long one: many stocks may share one anchor.
_MOST_VALUES, _MOST_VALUES_A_LETTER = 50_000, 20


def parse_yaml(text: str, where: str) -> Any:
    try:
        _refuse_outsized(text)
        node = yaml.compose(text, _LOADER)
        return None if node is None else _value(node)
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


def _refuse_outsized(text: str) -> None:
    """Measured on the parser's events, before anything is built: deep nesting would crash the composer."""
    most = _MOST_VALUES + _MOST_VALUES_A_LETTER * len(text)
    anchored: dict[str | None, _Extent] = {}
    unclosed = [_Extent()]
    for event in yaml.parse(text, _LOADER):
        if isinstance(event, yaml.CollectionStartEvent):
            unclosed.append(_Extent(event.anchor))
            own = _Extent(values=0)
        elif isinstance(event, yaml.CollectionEndEvent):
            own = unclosed.pop()
        elif isinstance(event, yaml.ScalarEvent):
            own = _Extent(event.anchor, 1 + len(event.value) // 20)
        elif isinstance(event, yaml.AliasEvent):
            if any(outer.anchor == event.anchor for outer in unclosed):
                raise _fault(event, f"the alias *{event.anchor} is inside its own anchor", "Remove it.")
            own = anchored.get(event.anchor, _Extent())
        else:
            continue
        anchored[own.anchor] = own
        outer = unclosed[-1]
        outer.values, outer.levels = outer.values + own.values, max(outer.levels, own.levels + 1)
        if len(unclosed) + own.levels > _MOST_LEVELS:
            raise _fault(event, f"it is nested over {_MOST_LEVELS} levels deep", "Write it with fewer.")
        if outer.values > most:
            raise _fault(
                event, f"its aliases expand to over {most:,} values", "Do not nest aliases (`*name`) so."
            )


def _value(node: yaml.Node) -> Any:
    if node.tag.removeprefix(_TAG) not in _KNOWN_TAGS:
        tag = node.tag.replace(_TAG, "!!")
        raise _fault(node, f"`{tag}` is read as a tag", "Remove it, or put the text in quotes.")
    if isinstance(node, yaml.MappingNode):
        return _mapping(node)
    if isinstance(node, yaml.SequenceNode):
        return [_value(item) for item in node.value]
    return _scalar(node.tag.removeprefix(_TAG), node.value)


def _scalar(kind: str, text: str) -> Any:
    if kind == "null":
        return None
    if kind == "bool" and text in ("true", "false"):
        return text == "true"
    if kind == "int" and _WHOLE(text):
        return int(text)
    if kind == "float":
        try:
            number = Spelled(text)
        except ValueError:
            return text
        number.text = text
        return number
    return text


def _mapping(node: yaml.MappingNode) -> dict[Any, Any]:
    """YAML itself lets the later of two equal keys win without a word."""
    own: dict[str, tuple[Any, Any]] = {}
    merged: dict[str, tuple[Any, Any]] = {}
    seen, before = set(), None
    for key, value in node.value:
        if not isinstance(key, yaml.ScalarNode):
            raise _fault(key, "a list or a mapping stands where a name belongs", "Put a name in quotes.")
        if node.flow_style:
            _refuse_split_number(before, key, value)
        if key.value in seen:
            raise _fault(key, f"`{shortened(key.value)}` is given twice", "Keep one.")
        seen.add(key.value)
        before = value
        if key.tag != _TAG + "merge":
            is_whole = key.tag == _TAG + "int" and _WHOLE(key.value)
            own[key.value] = int(key.value) if is_whole else key.value, _value(value)
            continue
        for source in reversed(value.value) if isinstance(value, yaml.SequenceNode) else [value]:
            if not isinstance(source, yaml.MappingNode):
                raise _fault(key, "`<<` merges only mappings", "Give it the alias of one.")
            merged |= {str(name): (name, item) for name, item in _mapping(source).items()}
    return dict((merged | own).values())


def _refuse_split_number(before: yaml.Node | None, key: yaml.Node, value: yaml.Node) -> None:
    """Between braces, 21,000 is the value 21 and then the key 000."""
    if isinstance(before, yaml.ScalarNode) and value.value == "" and value.tag == _TAG + "null":
        text = f"{before.value},{key.value}"
        if cure := how_to_write(text):
            raise _fault(key, f"between braces, a comma cuts {text} in two", f"{cure.capitalize()}.")
