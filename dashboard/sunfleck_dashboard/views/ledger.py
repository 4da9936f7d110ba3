"""Many values kept in the browser as a snapshot and the changes since, so that a drag sends only what it moves."""

import json
from collections.abc import Mapping

Entries = Mapping[tuple[str, ...], object]


class Ledger:
    """`snapshot` and `changes` are JSON lists of [*key, value]. The changes laid over the snapshot give every value.

    So a browser that joins late, as a notebook's second view does, needs no history.
    """

    def __init__(self) -> None:
        self.snapshot = self.changes = "[]"
        self._in_snapshot: Entries = {}
        self._latest: Entries = {}

    def record(self, entries: Entries) -> None:
        if entries == self._latest:
            return
        changes = self._changes_worth_sending(entries)
        if changes is None:
            self._in_snapshot, self.snapshot, self.changes = entries, _as_json(entries), "[]"
        else:
            self.changes = _as_json(changes)
        self._latest = entries

    def _changes_worth_sending(self, entries: Entries) -> Entries | None:
        if entries.keys() != self._in_snapshot.keys():
            return None
        changes = {key: value for key, value in entries.items() if value != self._in_snapshot[key]}
        # What an earlier slider changed would be sent again at every move of this one. A new snapshot ends that.
        repeated = sum(value == self._latest[key] for key, value in changes.items())
        return None if repeated > len(changes) / 2 else changes


def _as_json(entries: Entries) -> str:
    return json.dumps([[*key, value] for key, value in entries.items()], ensure_ascii=False, separators=(",", ":"))
