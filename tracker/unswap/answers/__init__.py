"""The kinds of answer, and what a list of them means: votes, consequences and contradictions."""

from unswap.answers.answer import Answer, Verdict

__all__ = ["Answer", "Verdict"]
