import pytest

from docs.update import DOCS, with_current_tables


@pytest.mark.parametrize("page", sorted(DOCS.rglob("*.md")), ids=lambda page: page.name)
def test_the_parameter_tables_are_current(page):
    text = page.read_text(encoding="utf-8")
    assert with_current_tables(text) == text, "run `python docs/update.py`"


def test_a_stale_table_is_replaced_and_the_text_around_it_kept():
    page = "<!-- parameters: door -->\nKeep\n<!-- parameters: wall -->\nstale\n<!-- end -->\nAfter"
    text = with_current_tables(page)
    assert "| `thickness` | 0.1 | 0 to 100 m | Blocks even at zero. |" in text
    assert "| `width` | as drawn |" in text
    assert "Keep" in text
    assert "stale" not in text
    assert text.endswith("<!-- end -->\nAfter")
    assert with_current_tables(text) == text
