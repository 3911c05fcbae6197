from tests.metadata.manual import PAGE, with_current_tables


def test_the_manuals_tables_are_the_codes():
    text = PAGE.read_text("utf-8")
    assert text == with_current_tables(text), "run python -m tests.metadata.manual"
