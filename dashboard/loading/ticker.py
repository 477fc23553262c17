"""The look-up box. Nothing is fetched until the visitor asks."""

from urllib.parse import urlsplit

import streamlit as st

from dashboard.text import plain
from engine.errors import InputError, if_possible
from engine.readers.filings import service
from engine.readers.filings.tickers import Listing, matches

_OFFERED, _PICKED, _FOUND = "sec matches", "sec pick", "sec listings"
_CONTACT = "sec contact"  # It lives in its widget alone, so no link or download can hold it.


def search() -> tuple[str, bytes] | None:
    """A name and the company's facts, on the run in which they were fetched."""
    if not service.is_on():
        st.caption("The host has turned the ticker look-up off. You can drop a saved company facts file.")
        return None
    try:
        return _search()
    except InputError as error:
        st.error(plain(str(error)), icon=":material/error:")
        return None


def looked_up(cik: int) -> tuple[str, str]:
    """The ticker by which this visitor found a company, and its main one. The facts hold neither."""
    found: tuple[str, str] = st.session_state.get(_FOUND, {}).get(cik, ("", ""))
    return found


def _search() -> tuple[str, bytes] | None:
    text, contact = _form()
    chosen: Listing | None = st.session_state.pop(_PICKED, None)
    if text is not None:
        st.session_state[_OFFERED] = []
        if not text.strip():
            raise InputError("Type a ticker, such as PG, a company's name or its CIK.")
        service.checked_contact(contact)
    elif chosen is None:
        _offer()
        return None

    with st.spinner("Asking the SEC", show_time=True):
        listings = service.SHARED.listings(contact)
        if text is not None:
            found, is_sure = matches(text, listings)
            if not found:
                raise InputError(
                    f'The SEC\'s list has no company for "{text.strip()}". Check the spelling or try the '
                    "ticker or the CIK. Only companies that file with the SEC are on it."
                )
            chosen = found[0] if is_sure else None
            st.session_state[_OFFERED] = [] if is_sure else found
        data = service.SHARED.company_facts(chosen, contact) if chosen else b""
    if chosen is None:
        _offer()
        return None
    main = next((each for each in listings if each.cik == chosen.cik), chosen)
    st.session_state.setdefault(_FOUND, {})[chosen.cik] = (chosen.ticker, main.ticker)
    st.session_state[_OFFERED] = []
    return chosen.ticker or chosen.name, data


def _form() -> tuple[str | None, str]:
    """The text if it has just been submitted, and the visitor's contact."""
    contact: str = st.session_state.get(_CONTACT, "")
    is_given = bool(if_possible(service.checked_contact, contact))
    with st.form("look-up", border=False):
        row = st.container(horizontal=True, vertical_alignment="bottom", wrap=False)
        text = row.text_input(
            "Ticker or company name",
            max_chars=80,
            placeholder="PG, Procter & Gamble, or a CIK",
            key="sec text",
        )
        asked = row.form_submit_button("Look up", type="primary", icon=":material/search:")
        if not service.hosts_contact():
            # Once given it moves out of the way, but can still be corrected.
            place = st.expander("Your contact for the SEC", type="compact") if is_given else st.container()
            contact = place.text_input(
                "Your email address", max_chars=120, key=_CONTACT, persist_state="session"
            )
            hosts = {urlsplit(url).hostname or "" for url in (service.tickers_url(), service.facts_url(0))}
            place.caption(
                f"The SEC requires a contact. It is sent to {plain(' and '.join(sorted(hosts)))} with your "
                "look-ups, and kept for this visit only."
            )
    return text if asked else None, contact


def _offer() -> None:
    offered: list[Listing] = st.session_state.get(_OFFERED, [])
    if not offered:
        return
    st.caption("Which company?")
    with st.container(horizontal=True, gap="xsmall"):
        for each in offered:
            st.button(
                plain(f"{each.ticker} · {each.name}"),
                key=f"sec match {each.ticker} {each.cik}",
                on_click=st.session_state.update,
                args=({_PICKED: each},),
            )
