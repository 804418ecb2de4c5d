import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from markdown_it import MarkdownIt

from ui.text import escape


@settings(max_examples=500)
@given(st.text(st.sampled_from("ab1 *_`<>[]()$#!\\:~-+=&;.|@/\n"), min_size=1).filter(str.strip))
def test_escaped_text_renders_as_itself(text):
    blocks = MarkdownIt().enable("strikethrough").parse(escape(text))
    assert [block.type for block in blocks] == ["paragraph_open", "inline", "paragraph_close"]
    assert {token.type for token in blocks[1].children} == {"text"}
    shown = "".join(token.content for token in blocks[1].children)
    assert shown.replace("\u2060", "") == " ".join(text.split())


@pytest.mark.parametrize(
    "pattern", [":smile:", ":material/home:", "https://", "www.", "a@b", " -> ", " <= "]
)
def test_patterns_that_streamlit_finds_after_unescaping_are_broken(pattern):
    assert pattern not in escape(f"x{pattern}y").replace("\\", "")
