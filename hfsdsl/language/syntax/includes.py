"""Reads a file with all that it includes into one list of statements."""

from hfsdsl.language import limits
from hfsdsl.language.diagnostics.findings import FaultError, Findings
from hfsdsl.language.sources import Files, beside
from hfsdsl.language.syntax.decoding import decode
from hfsdsl.language.syntax.parser import Parser
from hfsdsl.language.syntax.tree import Block, Node, Source


class Program:
    """The top-level statements of a file and of all that it includes."""

    def __init__(self, main: Source, files: Files, findings: Findings) -> None:
        self.file = main.file
        self.top = Block()
        self.lacks_a_file = False
        self._files, self._findings = files, findings
        self._parser = Parser(findings)
        self._reaches: dict[str, set[str]] = {}  # for each file, all that it includes
        self._add(main, ())

    def may_declare(self, name: str) -> bool:
        """Whether a part that could not be read might have declared a name."""
        return self.lacks_a_file or name in self._parser.doubtful

    def outermost(self, kind: str) -> Node | None:
        """The one statement of a kind that counts: a file's own replaces those it includes."""
        found = self.top.every(kind)
        files = {self._identity(node.words.source.file) for node in found}
        replaced = set().union(*(self._reaches[file] for file in files))
        kept = [node for node in found if self._identity(node.words.source.file) not in replaced]
        for again in kept[1:]:
            keyword = again.words.texts[0].lower()
            hint = "join the goals with `+` or `then`" if kind == "minimize" else "remove one"
            related = ((kept[0].span, "the first is here"),)
            self._findings.error("repeated", f"a second `{keyword}`", again.span, hint, related)
        return kept[0] if kept else None

    def _identity(self, file: str) -> str:
        return self._files.identities.get(file, file)

    def _add(self, source: Source, chain: tuple[str, ...]) -> None:
        reached = self._reaches[self._identity(source.file)] = set()
        block = self._parser.file(source)
        self.top.is_whole &= block.is_whole
        self.lacks_a_file |= "include" in map(str.lower, self._parser.doubtful)
        for statement in block.statements:
            if statement.kind != "include":
                self.top.statements.append(statement)
            elif added := self._findings.attempt(self._include, statement, (*chain, source.file)):
                reached |= {added, *self._reaches[added]}
            else:
                self.lacks_a_file, self.top.is_whole = True, False

    def _include(self, statement: Node, chain: tuple[str, ...]) -> str:
        span = statement[0].span
        limits.INCLUDE_DEPTH.check(len(chain), span)
        path = named_path(statement[0])
        content = self._files.read(path, span)
        identity = self._identity(path)
        if identity in map(self._identity, chain):
            message = f"these files include each other: {' -> '.join((*chain, path))}"
            raise FaultError("include-cycle", message, span, "remove this `include`")
        if identity not in self._reaches:
            self._add(Source(path, decode(content, path)), chain)
        return identity


def named_path(node: Node) -> str:
    return beside(node.words.source.file, node.name)
