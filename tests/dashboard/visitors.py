"""Visitors whose slow work goes to real workers, with the test in place of the event loop."""

from queue import SimpleQueue

from sunfleck_dashboard.session import Session
from sunfleck_dashboard.views.sheet import sheet
from sunfleck_dashboard.views.sidebar import sidebar


class Visitor:
    def __init__(self, **link):
        self.turns, self.files = SimpleQueue(), {}
        self.session = Session(self.turns.put, self.files.__setitem__)
        self.session.load(link)
        assert self.session.store.notices == ()

    def do(self, key, value=True):
        """Work a control, and return the cards that answer it."""
        self.session.handle(key, value)
        return self.cards()

    def cards(self):
        page = self.session.page()
        return {card.key: card for card in (*sheet(page), *sidebar(page))}

    def take_turn(self):
        """Wait for something to arrive from a worker."""
        self.turns.get(timeout=120)()
        return self.cards()

    def settled(self):
        cards = self.cards()
        while any("<progress" in getattr(card, "html", "") for card in cards.values()):
            cards = self.take_turn()
        return cards
