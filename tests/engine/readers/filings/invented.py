"""Company facts with invented numbers, in the SEC's format."""

import io
import json
from datetime import date

from engine import read_filings

M = 10**6
OCF, CAPEX = "NetCashProvidedByUsedInOperatingActivities", "PaymentsToAcquirePropertyPlantAndEquipment"
EPS, AVERAGE = "EarningsPerShareDiluted", "WeightedAverageNumberOfDilutedSharesOutstanding"
DIVIDEND, PAID = "CommonStockDividendsPerShareDeclared", "PaymentsOfDividends"
DEBT, CASH = "LongTermDebtNoncurrent", "CashAndCashEquivalentsAtCarryingValue"


class Company:
    """Amounts and counts are given in millions. Years are calendar years, filed the next February."""

    def __init__(self, currency="USD", form="10-K", taxonomy="us-gaap", cik=7, name="Acme"):
        self.currency, self.form, self.taxonomy = currency, form, taxonomy
        self.document = {"cik": cik, "entityName": name, "facts": {}}

    def add(self, start, end, filed, values, form=None, currency=None):
        for tag, value in values.items():
            unit = currency or self.currency
            if "PerShare" in tag:
                unit += "/shares"
            elif value is not None:
                unit, value = "shares" if "Shares" in tag else unit, value * M
            if value is None:
                continue
            row = {"end": end, "val": value, "form": form or self.form, "filed": filed, "fy": None}
            row["accn"] = f"0000000007-{filed[2:4]}-00{filed[5:7]}{filed[8:]}"
            tags = self.document["facts"].setdefault("dei" if "Entity" in tag else self.taxonomy, {})
            rows = tags.setdefault(tag, {"units": {}})["units"].setdefault(unit, [])
            rows.append(row | ({"start": start} if start else {}))
        return self

    def year(self, year, values, filed=None, **more):
        return self.add(f"{year}-01-01", f"{year}-12-31", filed or f"{year + 1}-02-15", values, **more)

    def ordinary(self, year=2025, values=None):
        usual = {OCF: 300, CAPEX: 100, "Revenues": 2000, "NetIncomeLoss": 200, EPS: 2.0, AVERAGE: 100}
        return self.year(year, usual | (values or {}))

    def balances(self, year=2025, **values):
        return self.add(None, f"{year}-12-31", f"{year + 1}-02-15", values)

    def half_year(self, now, before, balances=None, at_year_end=None, form="10-Q"):
        """The report to June 2026, with its columns for a year before and for the year end."""
        self.add("2026-01-01", "2026-06-30", "2026-08-01", now, form)
        self.add("2025-01-01", "2025-06-30", "2026-08-01", before, form)
        self.add(None, "2026-06-30", "2026-08-01", balances or {}, form)
        return self.add(None, "2025-12-31", "2026-08-01", at_year_end or {}, form)

    def cover(self, count, day="2026-02-15", form=None):
        return self.add(None, day, day, {"EntityCommonStockSharesOutstanding": count}, form)

    def data(self):
        return json.dumps(self.document).encode()

    def read(self, today=date(2026, 3, 1)):
        return read_filings(io.BytesIO(self.data()), today=today)
