"""The look-up against a loopback server. No test reaches the SEC."""

import gzip
import json
import ssl
import time
from concurrent.futures import ThreadPoolExecutor
from types import SimpleNamespace

import pytest
import requests

from engine.errors import InputError
from engine.readers.filings import service
from engine.readers.filings.service import Service
from engine.readers.filings.tickers import Listing, matches, read_listings
from tests.engine.readers.filings.sec import LISTED, OK, TICKERS, facts_path, good, sample, serve_sec, status

BRANDS, WORKS, _, FUND = (Listing(*row) for row in LISTED)
CONTACT = "ann@example.com"


class Clock:
    now = 0.0

    def __call__(self):
        return self.now


@pytest.fixture(autouse=True)
def sec(monkeypatch):
    with serve_sec() as server:
        for name, value in server.settings.items():
            monkeypatch.setenv(name, value)
        yield server


def truncated(handler, data):
    handler.wfile.write(OK + b"Content-Length: %d\r\n\r\n" % len(data) + data[:1000])


def truncated_without_length(handler, data):
    handler.wfile.write(OK + b"\r\n" + data[:1000])


def truncated_inside_gzip(handler, data):
    handler.wfile.write(OK + b"Content-Encoding: gzip\r\n\r\n" + gzip.compress(data)[:500])


def not_gzip(handler, data):
    handler.wfile.write(OK + b"Content-Encoding: gzip\r\n\r\n" + data)


def oversized(handler, data):
    good(handler, data + b" " * 50 * 2**20)


def web_page(handler, _):
    good(handler, b"<!doctype html><title>Maintenance</title>")


def another_company(handler, _):
    good(handler, sample(8))


def redirected(handler, _):
    handler.wfile.write(b"HTTP/1.0 302 Found\r\nLocation: /elsewhere\r\n\r\n")


def slow(handler, _):
    handler.wfile.write(OK + b"\r\n")
    while not handler.server.closing.wait(0.02):
        handler.wfile.write(b" ")


def test_a_look_up_sends_the_contact_and_asks_for_gzip(sec):
    client = Service()
    assert client.listings(CONTACT) == [Listing(*row) for row in LISTED]
    assert gzip.decompress(client.company_facts(BRANDS, CONTACT)) == sample(7)
    assert [path for path, *_ in sec.requests] == [TICKERS, "/api/xbrl/companyfacts/CIK0000000007.json"]
    for _, headers, _ in sec.requests:
        assert (headers["User-Agent"], headers["Accept-Encoding"]) == (f"terminal-value {CONTACT}", "gzip")


def test_the_hosts_contact_comes_first(sec, monkeypatch):
    monkeypatch.setenv("TERMINAL_VALUE_CONTACT", "Acme Ltd. desk@example.org")
    Service().listings(CONTACT)
    assert sec.requests[0][1]["User-Agent"] == "terminal-value Acme Ltd. desk@example.org"


@pytest.mark.parametrize(
    "contact", ["", "ann", "ann@example", "a@b.com\r\nX: y", "é@example.com", "a" * 200 + "@b.com"]
)
def test_without_a_sound_contact_nothing_is_sent(sec, monkeypatch, contact):
    with pytest.raises(InputError, match="Enter your email address"):
        Service().listings(contact)
    monkeypatch.setenv("TERMINAL_VALUE_CONTACT", contact or "nobody")
    with pytest.raises(InputError, match="TERMINAL_VALUE_CONTACT"):
        Service().listings(CONTACT)
    assert sec.requests == []


@pytest.mark.parametrize(
    ("contact", "sent"),
    [
        ("José Müller jm@example.com", "Jose Muller jm@example.com"),
        ("Jose\u0301 <jm@example.com>", "Jose <jm@example.com>"),
        ("山田 太郎 ty@example.jp", "ty@example.jp"),
    ],
)
def test_a_name_may_have_accents(sec, contact, sent):
    Service().listings(contact)
    assert sec.requests[0][1]["User-Agent"] == f"terminal-value {sent}"


def test_the_hosts_certificates_come_before_the_systems(sec, monkeypatch, tmp_path):
    monkeypatch.setattr(ssl, "get_default_verify_paths", lambda: SimpleNamespace(cafile="system.pem"))
    monkeypatch.delenv("CURL_CA_BUNDLE", raising=False)
    monkeypatch.delenv("REQUESTS_CA_BUNDLE", raising=False)
    get, asked = requests.get, []
    monkeypatch.setattr(requests, "get", lambda url, **more: asked.append(more["verify"]) or get(url, **more))
    Service().listings(CONTACT)
    monkeypatch.setenv("REQUESTS_CA_BUNDLE", str(tmp_path / "proxy.pem"))
    Service().listings(CONTACT)
    assert asked == ["system.pem", str(tmp_path / "proxy.pem")]

    monkeypatch.setenv("TERMINAL_VALUE_SEC_URL", f"https://127.0.0.1:{sec.server_port}")
    with pytest.raises(InputError, match="REQUESTS_CA_BUNDLE"):
        Service().listings(CONTACT)


def test_the_host_can_turn_it_off(sec, monkeypatch):
    monkeypatch.setenv("TERMINAL_VALUE_LOOKUP", "off")
    with pytest.raises(InputError, match="turned the look-up off"):
        Service().company_facts(BRANDS, CONTACT)
    assert sec.requests == []


def test_one_mirror_serves_both_files(sec, monkeypatch):
    monkeypatch.delenv("TERMINAL_VALUE_SEC_DATA_URL")
    assert service.facts_url(7) == sec.settings["TERMINAL_VALUE_SEC_URL"] + facts_path(7)


@pytest.mark.parametrize(
    ("fault", "cause"),
    [
        (status(404), "not at the SEC"),
        (status(503), "status 503"),
        (truncated, "before the whole file"),
        (truncated_without_length, "only a part"),
        (truncated_inside_gzip, "only a part"),
        (not_gzip, "could not be unpacked"),
        (oversized, "limit of 50 MB"),
        (web_page, "a web page"),
        (another_company, "something else"),
        (redirected, "status 302"),
        (lambda *_: None, "hung up"),
    ],
)
def test_a_failure_names_its_cause_and_the_way_round_and_is_not_cached(sec, fault, cause):
    client = Service()
    sec.faults[facts_path(7)] = fault
    with pytest.raises(InputError, match=rf"SMPL.*{cause}.*Nothing was changed.*figures in the sidebar"):
        client.company_facts(BRANDS, CONTACT)
    sec.faults.clear()
    assert gzip.decompress(client.company_facts(BRANDS, CONTACT)) == sample(7)
    assert [path for path, *_ in sec.requests] == [facts_path(7)] * 2


def test_a_slow_reply_times_out(sec, monkeypatch):
    monkeypatch.setattr(service, "DEADLINE_SECONDS", 0.3)
    sec.faults[facts_path(7)] = slow
    with pytest.raises(InputError, match="timed out"):
        Service().company_facts(BRANDS, CONTACT)


def test_a_list_of_tickers_that_is_something_else_is_refused(sec):
    sec.files[TICKERS] = b'{"message": "moved"}'
    with pytest.raises(InputError, match="list of tickers could not be fetched"):
        Service().listings(CONTACT)


@pytest.mark.parametrize("code", [403, 429])
def test_after_a_refusal_nothing_is_sent_for_ten_minutes(sec, code):
    client = Service(clock := Clock())
    client.company_facts(WORKS, CONTACT)
    sec.faults[facts_path(7)] = status(code)
    with pytest.raises(InputError, match="ten minutes after that, with 10 to go"):
        client.company_facts(BRANDS, CONTACT)
    sec.faults.clear()
    clock.now = 599
    with pytest.raises(InputError, match="with 1 to go"):
        client.listings("bob@example.com")
    assert gzip.decompress(client.company_facts(WORKS, CONTACT)) == sample(8)
    assert len(sec.requests) == 2
    clock.now = 601
    assert gzip.decompress(client.company_facts(BRANDS, CONTACT)) == sample(7)


def test_visitors_together_stay_under_five_requests_a_second(sec):
    client, ciks = Service(), range(10, 17)
    sec.files |= {facts_path(cik): sample(cik) for cik in ciks}
    start = time.monotonic()
    with ThreadPoolExecutor(14) as pool:
        list(pool.map(lambda cik: client.company_facts(Listing("X", "X", cik), CONTACT), [*ciks, *ciks]))
    arrivals = sorted(when - start for *_, when in sec.requests)
    assert len(arrivals) == 7
    # Load can only delay a request, so these bounds hold on any machine.
    assert all(when >= place / 5 for place, when in enumerate(arrivals))


def test_the_cache_is_bounded_and_expires(sec, monkeypatch):
    monkeypatch.setattr(service, "GAP_SECONDS", 0)
    client = Service(clock := Clock())
    monkeypatch.setattr(service, "CACHE_BYTES", 1.5 * len(client.company_facts(BRANDS, CONTACT)))
    for listing in (BRANDS, WORKS, WORKS, BRANDS):
        client.company_facts(listing, CONTACT)
    clock.now = 7 * 3600
    client.company_facts(BRANDS, CONTACT)
    assert [path for path, *_ in sec.requests] == [facts_path(cik) for cik in (7, 8, 7, 7)]


@pytest.fixture(scope="module")
def listings(real_data):
    return read_listings(
        json.loads(gzip.decompress((real_data / "filings/company_tickers.json.gz").read_bytes()))
    )


@pytest.mark.parametrize(
    ("text", "first", "is_sure"),
    [
        ("PG", "PG", True),
        (" pg ", "PG", True),
        ("NYSE: PG", "PG", True),
        ("$aapl", "AAPL", True),
        ("BRK.B", "BRK-B", True),
        ("brk b", "BRK-B", True),
        ("Procter and Gamble", "PG", True),
        ("The Procter & Gamble Company", "PG", True),
        ("mcdonald's", "MCD", True),
        ("proctor gamble", "PG", False),
        ("apple", "AAPL", True),
        ("Coca", "KO", False),
        ("AT&T", "T", True),
        ("wal mart", "WMT", False),
        ("disney", "DIS", False),
    ],
)
def test_text_finds_the_company(listings, text, first, is_sure):
    found, sure = matches(text, listings)
    assert (found[0].ticker, sure) == (first, is_sure)


def test_a_word_that_is_a_name_and_a_smaller_companys_ticker_is_a_question():
    small = Listing("SAMPLE", "Other Inc", 3)
    assert matches("Sample", [BRANDS, small]) == ([BRANDS, small], False)
    assert matches("SAMPLE", [BRANDS, small]) == ([small], True)


@pytest.mark.parametrize("text", ["", "   ", "../../x?y=1", "zzzzqqqq", "日本", ".*", "the"])
def test_other_text_finds_nothing(text):
    assert matches(text, [BRANDS, WORKS, FUND]) == ([], False)


def test_a_cik_finds_a_company_whether_or_not_it_is_listed():
    assert matches("CIK 0000000008", [BRANDS, WORKS]) == ([WORKS], True)
    assert matches("34088", [BRANDS, WORKS]) == ([Listing("", "CIK 34088", 34088)], True)
