"""The `metadata` bot, which looks after the records themselves."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping

from collab.bots.bot import Bot, Opinion, Proposal, Remark, accept, reject
from collab.bots.duplicates import Duplicate, find_duplicates
from collab.bots.steps import amended_by, amendment, batch_of, steps_of
from collab.bots.view import View
from collab.bots.wording import counted, listed, quoted
from collab.kb.changes import Amend
from collab.kb.record import Record
from collab.metadata import RULES, Finding, check
from collab.protocol.state import Call

BATCH = 50
"""As many amendments as someone can look through before voting."""


class MetadataBot(Bot):
    seconds = 600  # Its first round checks every record.

    def __init__(self) -> None:
        self._checked: dict[str, tuple[Record, list[Finding]]] = {}
        self._duplicates: tuple[tuple[str, ...], list[Duplicate]] = (), []

    def answer(self, call: Call, view: View) -> Opinion | None:
        if not any(isinstance(step, Amend) for step in steps_of(call.change)):
            return None
        pairs, made, mended = amended_by(call.change, view.records()), [], 0
        for before, after in pairs:
            old, new = (
                {(each.rule, each.field): each for each in check(record)} for record in (before, after)
            )
            made += [f"{_name(before)}: {new[fault].message}" for fault in new if fault not in old]
            mended += len(old.keys() - new.keys())
        if made:
            return reject(f"It would break a rule that is kept now.\n{listed(made)}")
        mends = f", and mends {counted(mended, 'fault')}" if mended else ""
        return accept(f"I checked {counted(len(pairs), 'record')} as amended. It breaks no rule anew{mends}.")

    def suggest(self, view: View) -> Iterator[Proposal | Remark]:
        records = view.records()
        faulty = self._faulty(records)
        if faulty:
            cluster = view.tree.children(None)[0]
            yield Remark(_summary(faulty, len(records)), cluster=cluster, topic=f"checks {view.tree.lots}")
        if self._duplicates[0] != view.tree.lots:
            self._duplicates = view.tree.lots, list(find_duplicates(records.values()))
        for record, original, evidence in self._duplicates[1]:
            text = (
                f"This may be a duplicate of {original.identifier}, {_name(original)}: they have {evidence}."
            )
            yield Remark(text, record=record.identifier, topic=f"duplicate {record.identifier}")
        yield from _fixes(faulty, view)

    def _faulty(self, records: Mapping[str, Record]) -> list[tuple[Record, list[Finding]]]:
        """A record that has not changed is the very same object, and is not checked again."""
        for id, record in records.items():
            if id not in self._checked or self._checked[id][0] is not record:
                self._checked[id] = record, check(record)
        return [self._checked[id] for id in records if self._checked[id][1]]


def _fixes(faulty: list[tuple[Record, list[Finding]]], view: View) -> Iterator[Proposal]:
    """A batch holds one kind of fault, so that it can be judged as one."""
    steps = (step for call in view.calls for step in steps_of(call.change))
    busy = {(step.record, step.field) for step in steps if isinstance(step, Amend)}
    by_rule: dict[str, list[Amend]] = defaultdict(list)
    for record, findings in faulty:
        for finding in findings:
            if finding.correction is not None and (record.identifier, finding.field) not in busy:
                fix = amendment(record, finding.field, finding.correction)
                if not view.tried(fix):
                    busy.add((record.identifier, finding.field))
                    by_rule[finding.rule].append(fix)
    for rule, fixes in sorted(by_rule.items(), key=lambda item: -len(item[1])):
        for start in range(0, len(fixes), BATCH):
            if batch := batch_of(fixes[start : start + BATCH]):
                records = counted(
                    len({fix.record for fix in steps_of(batch) if isinstance(fix, Amend)}), "record"
                )
                yield Proposal(batch, f"{RULES[rule]}. The fix is certain, and this makes it in {records}.")


def _summary(faulty: list[tuple[Record, list[Finding]]], total: int) -> str:
    rules = Counter(rule for _, findings in faulty for rule in {finding.rule for finding in findings})
    examples = {finding.rule: record for record, findings in reversed(faulty) for finding in findings}
    lines = (
        f"{RULES[rule]}: {count:,}, such as {_name(examples[rule])}." for rule, count in rules.most_common()
    )
    return "\n".join([f"I checked {counted(total, 'record')}, and found faults in {len(faulty):,}.", *lines])


def _name(record: Record) -> str:
    return quoted(record.title or record.identifier)
