"""Which of the links' numbers is the cost."""

from viapath.instances.errors import listed, suggestion
from viapath.instances.formats.networks.columns import Columns
from viapath.instances.formats.networks.draft import LENGTH
from viapath.instances.formats.networks.meanings import differ_by_side, names_the_way_back
from viapath.instances.formats.tables.numbers import as_number, without_unit
from viapath.instances.formats.tables.titles import cost_rank, is_rate, plain_name
from viapath.instances.model.amounts import HOPS
from viapath.instances.names import is_blank, titles_like, words

_ADDITIVE_WORDS = {"delay", "latency", "time", "rtt", "price", "value"}
_SIZE_WORDS = {"capacity", "bandwidth", "bw", "speed", "lanes", "id"}


class Costs:
    """The costs on offer, and the choice among them."""

    def __init__(self, columns: Columns) -> None:
        self._columns, self._draft = columns, (draft := columns.draft)
        ends = (*draft.sources, *draft.targets) if draft.measurable else ()
        self._unplaced = {end for end in ends if end not in draft.positions}
        measured = [LENGTH] * (draft.measurable and not self._unplaced)
        ranks = {title: rank for title in columns.amounts if (rank := cost_rank(title)) is not None}
        self._ranks = {title: rank for title, rank in ranks.items() if not self._holds_rates(title)}
        self.named = sorted(self._ranks, key=self._ranks.__getitem__)
        """The columns that are named like a cost, the plainest first."""
        self.default = draft.cost or [*self.named, *measured, HOPS][0]
        self.on_offer = list(dict.fromkeys([self.default, *measured, *columns.amounts, HOPS]))
        self.rivals: list[str] = []
        """The columns that a note offers in place of the default."""

    def _holds_rates(self, title: str) -> bool:
        cell = next((cell for cell in self._draft.columns[title] if not is_blank(cell)), None)
        return isinstance(cell, str) and is_rate(without_unit(cell)[1])

    def signed(self, cost: str) -> list[str]:
        """The costs that have a reverse, and so tell by their signs which ways a row goes."""
        telling = [cost, self._draft.cost] if self._draft.cost else [cost, *self.named]
        return [title for title in dict.fromkeys(telling) if title in self._columns.reverse_of]

    def choose(self, wanted: str | None) -> str:
        """The cost that is wanted, as the file spells it, or else the default one, with notes on that."""
        draft, given = self._draft, self._draft.given("cost")
        cost = self._named(wanted) if wanted else given[0] if given else self._unasked()
        if given and given != [cost]:
            raise draft.error(None, f'--cost names "{cost}", and --column names "{given[0]}". Give only one of them.')
        for title in draft.given("reverse_cost"):
            if cost not in draft.columns:
                raise draft.error(
                    None, f'"{title}" is to be the reverse cost, but the cost is no column: it is {cost}.'
                )
            self._columns.reverse_of[cost] = title
        self._refuse_stray_reverse(cost if wanted or given else None)
        return cost

    def _refuse_stray_reverse(self, chosen: str | None) -> None:
        """A cost for the way back that has no way there would be passed over, unless the user has `chosen` it."""
        draft = self._draft
        for title in filter(names_the_way_back, self.named):
            if not draft.given("reverse_cost") and title not in (chosen, *draft.declared):
                advice = f'Name the two alike, or say --column "reverse_cost={title}".'
                forward = plain_name(title).removeprefix("reverse_")
                lack = "no counterpart" if forward == plain_name(title) else f'no "{forward}"'
                raise draft.error(None, f'there is a "{title}", but {lack} beside it. {advice}')

    def _named(self, wanted: str) -> str:
        draft, choices = self._draft, f"Choose one with --cost: {', '.join(self.on_offer)}."
        known = [*self.on_offer, *draft.free, *draft.given("index")]
        alike = titles_like(wanted, dict.fromkeys(known))
        if wanted in known or (alike and (len(alike) == 1 or words(alike[0]) == words(wanted))):
            return wanted if wanted in known else alike[0]
        if wanted == LENGTH and self._unplaced:
            raise draft.error(None, f'no length, since "{min(map(str, self._unplaced))}" has no coordinates. {choices}')
        raise draft.error(None, f'no cost "{wanted}".{suggestion(wanted, self.on_offer)} {choices}')

    def _unasked(self) -> str:
        if self._draft.declared:
            return self.default
        if self._draft.separator and not self.named and self._columns.amounts:
            choices = ", ".join(dict.fromkeys([*self._columns.amounts, *self.on_offer]))
            raise self._draft.error(None, f"no column is plainly the cost. Choose one with --cost: {choices}.")
        for title in () if self._draft.given("reverse_cost") else self._columns.amounts:
            if differ_by_side(self.default, title):
                raise self._draft.error(
                    None,
                    f'"{self.default}" and "{title}" seem to be the costs of the two directions. Say which is from the '
                    f'target to the source, as in --column "reverse_cost={title}", or choose one for both with --cost.',
                )
        self.rivals = [title for title in self._columns.amounts if title != self.default and self._is_rival(title)]
        if self._draft.courses and self.default != LENGTH and LENGTH in self.on_offer:
            self.rivals = list(dict.fromkeys([LENGTH, *self.rivals]))
        self._draft.notes += self._notes_on_default()
        return self.default

    def _notes_on_default(self) -> list[str]:
        draft, notes = self._draft, []
        computed = self.default not in draft.columns
        if computed and self.default == HOPS and self._unplaced and draft.positions:
            lacking = f"{len(self._unplaced)} of the {len(draft.nodes)} nodes have no coordinates"
            notes.append(f"{lacking}, so the cost is the hop count.")
        elif computed and self.default == HOPS:
            notes.append("The links have no cost and no length, so the cost is the hop count.")
        elif computed and draft.measurable and not draft.geographic:
            notes.append("The coordinates are not degrees, so lengths are plane distances.")
        if self.rivals:
            measured = ", measured along the lines" if draft.courses else ", from the nodes' coordinates"
            origin = measured * (computed and self.default == LENGTH)
            notes.append(f"The cost is {self.default}{origin}. --cost chooses another, such as {listed(self.rivals)}.")
        return notes

    def _is_rival(self, title: str) -> bool:
        """The less plainly the default is the cost, the more columns could be it as well."""
        if cost_rank(title) is not None:
            return True
        if self.default in self._draft.columns:
            return self._ranks.get(self.default) != 0 and not _ADDITIVE_WORDS.isdisjoint(words(title))
        return _SIZE_WORDS.isdisjoint(words(title)) and any(map(as_number, self._draft.columns[title]))
