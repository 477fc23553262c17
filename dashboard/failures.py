"""A plain message for an error that nobody expected. Some hosts show tracebacks whatever the settings say."""

import logging
from collections.abc import Iterator
from contextlib import contextmanager

import streamlit as st

MESSAGE = (
    "Something went wrong in Terminal Value itself, and the error is in the server's log. Your inputs are "
    "safe in this page's address: reload it, or use the browser's Back to undo the last change."
)


@contextmanager
def caught() -> Iterator[None]:
    """Also a decorator. Streamlit's reruns and page switches are not Exceptions, and pass."""
    try:
        yield
    except Exception:
        logging.getLogger("terminal_value").exception("A page failed.")
        st.error(MESSAGE, icon=":material/error:")
