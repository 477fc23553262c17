"""The SEC's service, within its rules. One instance serves every visitor of a process."""

import gzip
import math
import os
import re
import threading
import time
import unicodedata
from collections import OrderedDict
from collections.abc import Callable

from engine.errors import InputError
from engine.readers.filings import facts
from engine.readers.filings.tickers import Listing, read_listings
from engine.sources import http

SEC_URL, SEC_DATA_URL = "https://www.sec.gov", "https://data.sec.gov"
DEADLINE_SECONDS = 30.0
GAP_SECONDS = 0.25  # Under five requests a second, even if some are delayed on the way.
PAUSE_SECONDS = 600
CACHE_BYTES, CACHE_SECONDS = 32 * 2**20, 6 * 3600
_AT_ONCE = 4  # Downloads, each of which can take 50 MB.
_CONTACT = re.compile(
    r"(?:(?P<name>[\w .,&'’()-]+) )?(?P<address><?[A-Za-z0-9_.%+'-]+@(?:[A-Za-z0-9-]+\.)+[A-Za-z]{2,}>?)"
)
_WAY_ROUND = "drop a saved company facts file, or type the figures in the sidebar."


def is_on() -> bool:
    return os.environ.get("TERMINAL_VALUE_LOOKUP", "").strip().lower() not in ("off", "0", "false", "no")


def hosts_contact() -> str:
    return os.environ.get("TERMINAL_VALUE_CONTACT", "").strip()


def checked_contact(visitors: str = "") -> str:
    """The host's contact if there is one, else the visitor's."""
    contact = unicodedata.normalize("NFC", hosts_contact() or visitors.strip())
    if len(contact) <= 120 and (found := _CONTACT.fullmatch(contact)):
        # A header holds ASCII, so the name goes without its accents.
        name = unicodedata.normalize("NFKD", found["name"] or "").encode("ascii", "ignore").decode()
        return " ".join([*name.split(), found["address"]])
    if hosts_contact():
        raise InputError(
            "The host's TERMINAL_VALUE_CONTACT is not an email address, with or without a name before it. "
            f"Until it is corrected, {_WAY_ROUND}"
        )
    raise InputError("The SEC requires a contact. Enter your email address, such as name@example.com.")


def tickers_url() -> str:
    return http.base_url("TERMINAL_VALUE_SEC_URL", SEC_URL) + "/files/company_tickers.json"


def facts_url(cik: int) -> str:
    # A host who names one mirror means it for both.
    default = http.base_url("TERMINAL_VALUE_SEC_URL", SEC_DATA_URL)
    return f"{http.base_url('TERMINAL_VALUE_SEC_DATA_URL', default)}/api/xbrl/companyfacts/CIK{cik:010d}.json"


class Service:
    def __init__(self, clock: Callable[[], float] = time.monotonic) -> None:
        """`clock` times the pause and the cache."""
        self._clock = clock
        self._state, self._turn = threading.Lock(), threading.Lock()
        self._lanes = [threading.Lock() for _ in range(_AT_ONCE)]
        self._cache: OrderedDict[str, tuple[float, bytes]] = OrderedDict()
        self._paused_until = self._last_request = -math.inf

    def listings(self, contact: str = "") -> list[Listing]:
        def check(data: bytes) -> None:
            if not read_listings(facts.parse(data)):
                raise InputError

        data = self._get(tickers_url(), contact, "The SEC's list of tickers", check)
        return read_listings(facts.parse(data))

    def company_facts(self, listing: Listing, contact: str = "") -> bytes:
        """The company's file, gzipped."""

        def check(data: bytes) -> None:
            if facts.Facts(data).cik != listing.cik:
                raise InputError

        return self._get(
            facts_url(listing.cik), contact, f"The facts of {listing.ticker or listing.name}", check
        )

    def _get(self, url: str, contact: str, subject: str, check: Callable[[bytes], None]) -> bytes:
        if not is_on():
            raise InputError(f"The host has turned the look-up off. You can {_WAY_ROUND}")
        contact = checked_contact(contact)
        if cached := self._cached(url):
            return cached
        deadline = time.monotonic() + DEADLINE_SECONDS
        # Visitors who ask for one company share a lane, so the second finds the first's reply in the cache.
        lane = self._lanes[hash(url) % _AT_ONCE]
        if not lane.acquire(timeout=DEADLINE_SECONDS):
            raise _failure(subject, "Other look-ups are keeping the server busy.")
        try:
            return self._cached(url) or self._keep(
                url, self._download(url, contact, subject, check, deadline)
            )
        finally:
            lane.release()

    def _download(
        self, url: str, contact: str, subject: str, check: Callable[[bytes], None], deadline: float
    ) -> bytes:
        with self._turn:
            time.sleep(max(0.0, self._last_request + GAP_SECONDS - time.monotonic()))
            if self._clock() < self._paused_until:
                raise self._paused()
            self._last_request = time.monotonic()
        try:
            data = http.fetch(url, deadline=deadline, max_bytes=facts.MAX_BYTES, contact=contact)
        except InputError as error:
            status = error.status if isinstance(error, http.StatusError) else None
            if status in (403, 429):
                self._paused_until = self._clock() + PAUSE_SECONDS
                raise self._paused() from error
            if status == 404 and url != tickers_url():
                raise InputError(
                    f"{subject} are not at the SEC (HTTP status 404). Funds, and many foreign and new "
                    "companies, file none. Nothing was changed. Type the figures in the sidebar instead."
                ) from error
            raise _failure(subject, str(error)) from error
        try:
            data = facts.unpacked(data)
            check(data)
        except InputError as error:
            is_page = data.lstrip().startswith(b"<")
            cause = "a web page instead" if is_page else "something else, or only a part of it"
            raise _failure(subject, f"The server sent {cause}.") from error
        return gzip.compress(data, compresslevel=1)

    def _paused(self) -> InputError:
        minutes = max(1, math.ceil(round(self._paused_until - self._clock()) / 60))
        return InputError(
            "The SEC refused a request, as it does after too many or for a contact that it does not accept. "
            f"Look-ups stop for ten minutes after that, with {minutes} to go. Nothing was changed. "
            f"Meanwhile, {_WAY_ROUND}"
        )

    def _cached(self, url: str) -> bytes | None:
        with self._state:
            if url not in self._cache or self._clock() > self._cache[url][0]:
                return None
            self._cache.move_to_end(url)
            return self._cache[url][1]

    def _keep(self, url: str, data: bytes) -> bytes:
        with self._state:
            self._cache[url] = (self._clock() + CACHE_SECONDS, data)
            self._cache.move_to_end(url)
            while sum(len(kept) for _, kept in self._cache.values()) > CACHE_BYTES:
                self._cache.popitem(last=False)
        return data


def _failure(subject: str, cause: str) -> InputError:
    return InputError(
        f"{subject} could not be fetched. {cause} Nothing was changed. Try again later, {_WAY_ROUND}"
    )


SHARED = Service()
