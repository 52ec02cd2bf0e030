"""The list that a lookup gives."""

from ._native import Entry

# A search by prefix can find more matrices than a browser can lay out.
_MAX_SHOWN = 40


class Entries(list[Entry]):
    """A list of entries, which a notebook shows as their matrices."""

    __module__ = "ibl_lexicon"
    __slots__ = ()

    def _repr_html_(self) -> str | None:
        shown = self[:_MAX_SHOWN]
        if not shown or not all(isinstance(entry, Entry) for entry in shown):
            return None
        more = f"<div>and {len(self) - len(shown)} more</div>" if len(self) > len(shown) else ""
        return f"<div>{''.join(entry._repr_html_() for entry in shown)}{more}</div>"
