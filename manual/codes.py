"""The flags of results, and the codes of an import's problems."""

from manual.markdown import names, paragraphs, table
from manual.meanings import check_same, meanings
from sandboil.core.flags import FLAGS
from sandboil.core.messages import section


def flags() -> str:
    """Every flag, in the words that the dashboard and the report use."""
    return table(("Flag", "Meaning"), sorted((names([x.label]), x.meaning) for x in FLAGS))


def problem_codes() -> str:
    """Every code, by subject."""
    groups = meanings("problems")
    check_same(
        "problems", (code for each in groups.values() for code in each), section("problem", "ja")
    )
    return paragraphs(
        *(
            f"## {title}\n\n"
            + table(("Code", "Meaning"), ((names([code]), said) for code, said in group.items()))
            for title, group in groups.items()
        )
    )
