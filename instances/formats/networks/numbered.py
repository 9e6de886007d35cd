"""SteinLib's STP (with PACE's variant) and DIMACS: formats that declare their counts and number their nodes from 1."""

from viapath.instances.formats import limits
from viapath.instances.formats.networks.coordinates import as_position
from viapath.instances.formats.networks.draft import PASSED_OVER, Draft
from viapath.instances.formats.text import Text


def read_stp(text: Text) -> Draft:
    """The sections Graph, Terminals and Coordinates are read, and the others passed over."""
    reader, section, kinds, spare = _Reader(text), None, set(), 0
    for number, line in text.lines():
        if not (words := line.partition("#")[0].split()):
            continue
        word = words[0].lower()
        if section is None:
            if word == "eof":
                break
            if word == "section":
                section = " ".join(words[1:]).lower()
                if section not in ("graph", "terminals", "coordinates", "comment", "comments"):
                    reader.draft.parts[f"the section {' '.join(words[1:])}"] = None
            elif word != "33d32945":
                raise text.error(number, f'expected SECTION or EOF, and found "{line[:40]}".')
        elif word == "end":
            section = None
        elif section == "graph":
            if word in ("e", "a"):
                kinds.add(word)
                if len(kinds) > 1:
                    raise text.error(number, "there are both edges (E) and arcs (A). Write each edge as two arcs.")
                spare += len(words) == 5 and word == "a"
                reader.link(number, words[:4] if len(words) == 5 and word == "a" else words)
            elif word == "nodes":
                reader.declare_nodes(number, words[1:])
            elif word in ("edges", "arcs"):
                reader.declare_links(number, words[1:])
            else:
                reader.draft.parts[f"the lines {words[0]}"] = None
        elif section == "terminals":
            reader.terminal(number, words)
        elif section == "coordinates" and len(words) == 4 and (position := as_position(*words[2:])):
            reader.draft.positions[reader.node(number, words[1])] = position
    else:
        raise text.error(text.line_at(), "the file ends before EOF. It may be cut short.")
    if spare:
        reader.draft.notes.append(f"{spare} arcs have a second number after their cost, which was passed over.")
    return reader.checked(directed="a" in kinds)


def read_dimacs(text: Text) -> Draft:
    """The shortest-path format of the 9th DIMACS Challenge, which is directed."""
    reader = _Reader(text)
    for number, line in text.lines():
        words = line.lower().split()
        if words[0] == "a":
            reader.link(number, words)
        elif words[:2] == ["p", "sp"] and len(words) == 4:
            reader.declare_nodes(number, words[2:3])
            reader.declare_links(number, words[3:])
        elif words[0] != "c":
            raise text.error(
                number, f'expected "p sp NODES ARCS", "a TAIL HEAD COST" or a comment, and found "{line[:40]}".'
            )
    return reader.checked(directed=True)


class _Reader:
    def __init__(self, text: Text) -> None:
        self.text, self.draft = text, Draft(text.name, cost="cost", lists_parallels=True)
        self.names: list[str] = []
        self.links: list[tuple[str, str, str, int]] = []
        self.declared: tuple[int, int] | None = None
        self.declared_terminals: tuple[int, int] | None = None

    def count(self, line: int, words: list[str]) -> int:
        if len(words) != 1 or not (words[0].isascii() and words[0].isdigit()):
            raise self.text.error(line, f'expected a whole number, and found "{" ".join(words)[:40]}".')
        return int(words[0][:30])

    def declare_nodes(self, line: int, words: list[str]) -> None:
        if self.names:
            raise self.text.error(line, "the number of nodes is declared twice.")
        if (count := self.count(line, words)) > limits.MAX_NODES:
            raise self.text.error(line, f"{count:,} nodes are more than the limit of {limits.MAX_NODES:,}.")
        self.names = [str(node) for node in range(1, count + 1)]

    def declare_links(self, line: int, words: list[str]) -> None:
        """Edges and Arcs may both be declared."""
        self.declared = line, self.count(line, words) + (self.declared[1] if self.declared else 0)

    def node(self, line: int, word: str) -> str:
        if not 1 <= (number := self.count(line, [word])) <= len(self.names):
            raise self.text.error(line, f"node {number} is not among the {len(self.names)} nodes declared before it.")
        return self.names[number - 1]

    def link(self, line: int, words: list[str]) -> None:
        if len(words) != 4:
            raise self.text.error(line, f'expected "{words[0]} NODE NODE COST". A value is missing, or one too many.')
        self.links.append((self.node(line, words[1]), self.node(line, words[2]), words[3], line))

    def terminal(self, line: int, words: list[str]) -> None:
        """TP is a terminal with a prize. A root is listed among the terminals as well."""
        if (word := words[0].lower()) == "terminals":
            self.declared_terminals = line, self.count(line, words[1:])
        elif word in ("t", "tp"):
            self.draft.terminals.append(self.node(line, words[1] if words[1:] else ""))
        if word not in ("terminals", "t"):
            self.draft.parts["the root and prizes"] = PASSED_OVER

    def checked(self, directed: bool) -> Draft:
        if self.declared is None:
            raise self.text.error(self.text.line_at(), "the file ends without declaring its nodes and links.")
        line, count = self.declared
        if count != (listed := len(self.links)):
            hint = f" The file ends at line {self.text.line_at()}, and may be cut short." if listed < count else ""
            raise self.text.error(line, f"{count} links are declared, but {listed} are listed.{hint}")
        if self.declared_terminals and self.declared_terminals[1] != (listed := len(self.draft.terminals)):
            line, count = self.declared_terminals
            self.draft.notes.append(f"Line {line} declares {count} terminals, but {listed} are listed.")
        sources, targets, costs, lines = zip(*self.links, strict=True) if self.links else ((), (), (), ())
        self.draft.set_ends(sources, targets, lines)
        self.draft.columns = {"cost": costs}
        self.draft.nodes, self.draft.directed = list(self.names), directed
        return self.draft
