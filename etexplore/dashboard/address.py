"""The settings in the page's address, so that a view can be shared."""

import math
from typing import Any
from urllib.parse import urlencode

import panel as pn
import param

from etexplore.dashboard.state import State


def follow_address(state: State) -> list[str]:
    """Take the settings from the address, and keep it up to date. Returns a notice for each bad value.

    In a notebook the address belongs to Jupyter, and is left alone.
    """
    if pn.state.curdoc is None or pn.state.curdoc.session_context is None:
        return []
    query = {name: values[-1].decode(errors="replace") for name, values in pn.state.session_args.items()}
    notices = apply_query(state, query)
    location = pn.state.location

    def publish(*events: Any) -> None:
        location.param.update(reload=False, search=query_of(state))

    state.param.watch(publish, list(state.defaults))
    return notices


def apply_query(state: State, query: dict[str, str]) -> list[str]:
    notices = []
    for name in (name for name in state.defaults if name in query):
        try:
            setattr(state, name, _parsed(state.param[name], query[name]))
        except (ValueError, KeyError):
            default = state.defaults[name] or "none"
            notices.append(
                f"The address gave {name} as '{query[name][:40]}', which is not allowed. Using {default}."
            )
    return notices


def query_of(state: State) -> str:
    """The settings that differ from the defaults."""
    changed = {
        name: getattr(state, name) for name, value in state.defaults.items() if getattr(state, name) != value
    }
    return "?" + urlencode(changed) if changed else ""


def _parsed(parameter: param.Parameter, text: str) -> Any:
    if isinstance(parameter, param.Selector):
        return {str(value): value for value in parameter.objects}[text]
    if isinstance(parameter, param.Boolean):
        return {"true": True, "false": False}[text.lower()]
    if not math.isfinite(number := float(text)):
        raise ValueError(text)
    return int(number) if isinstance(parameter, param.Integer) and number.is_integer() else number
