"""What the dashboard needs beyond Streamlit's public interface. The browser tests cover each of these."""

from collections.abc import Callable
from typing import Any

from starlette.formparsers import MultiPartParser
from streamlit.runtime.memory_uploaded_file_manager import MemoryUploadedFileManager
from streamlit.runtime.scriptrunner import get_script_run_ctx
from streamlit.runtime.state.session_state import SessionState

_run_callback = SessionState._run_callback_and_record_rerun


def came_by_back_or_forward() -> bool:
    context = get_script_run_ctx()
    return context is not None and context.is_history_navigation


def keys_in_the_browser() -> set[str]:
    """The keys of the widgets that the browser reported with this run. Call it before drawing any."""
    context = get_script_run_ctx()
    reported = context.session_state.get_widget_states() if context else []
    return {widget.id.split("-", 2)[-1] for widget in reported}  # An id reads $$ID-<hash>-<key>.


def release_upload(file_id: str) -> None:
    """The server would keep an upload until the session ends, even after its widget has gone."""
    context = get_script_run_ctx()
    if context and isinstance(context.uploaded_file_mgr, MemoryUploadedFileManager):
        context.uploaded_file_mgr.remove_file(context.session_id, file_id)


def keep_uploads_in_memory() -> None:
    """By default the server moves any upload over 1 MB into a temporary file. Zero means never."""
    MultiPartParser.spool_max_size = 0


def wrap_every_callback(decorator: Callable[[Any], Any]) -> None:
    """Callbacks run before the page's script, so no `try` in the script can reach them."""

    def run_wrapped(session: SessionState, votes: Any, callback: Callable[[], None]) -> None:
        _run_callback(session, votes, decorator(callback))

    SessionState._run_callback_and_record_rerun = run_wrapped  # type: ignore[method-assign, assignment]
