"""What is valued, in which units and at what price: the inputs beside the flows and the rates."""

import math
from typing import Any

from engine.display import money
from engine.inputs.declaration import UNIT_SIZES
from engine.inputs.fields import tidy
from engine.readers.cells.units import stated_currencies
from engine.readers.model.finding import labels
from engine.readers.model.finding.dcf import Dcf
from engine.readers.model.spreadsheet.nodes import close

Fields = dict[str, Any]
_DEAREST_SHARE = 1e5  # A larger value with no word about shares is a company's.
_LARGEST_SCALED_VALUE = 1e8  # A larger value is in ones, whatever a title says.
_FURTHEST_PRICE = 10  # A price further than this factor from the value is not taken for this share's.
_UNIT_SLIP = 2.5  # In powers of ten. A value this far from the price is likely out by a thousand.


def is_a_share(dcf: Dcf) -> bool:
    """Whether the flows are one share's, so that the value needs no bridge."""
    if dcf.chain.shares:
        return False
    results = " ".join(dcf.labels.of(stage.cell) for stage in dcf.chain.stages if stage.is_whole)
    if labels.ENTERPRISE.search(results):
        return False
    if labels.PER_SHARE.search(results):
        return True
    lone = not dcf.flows and not dcf.items and not labels.FREE_CASH_FLOW.search(dcf.flow_words)
    return (lone or bool(labels.OF_A_SHARE.search(dcf.flow_words))) and not abs(dcf.value) > _DEAREST_SHARE


def company(dcf: Dcf) -> Fields:
    currencies = stated_currencies("\n".join(dcf.labels.titles(dcf.home.sheet)))
    fields: Fields = {"currency": currencies[0] if len(currencies) == 1 else "", "price": _price(dcf)}
    if is_a_share(dcf) and not dcf.items:
        return fields
    fields |= _claims(dcf) | {"basis": "firm"}
    if is_a_share(dcf):
        return fields | {"shares": 1.0, "units": "ones", "share_units": "ones"}
    units = _units(dcf)
    return fields | {"units": units, "share_units": units} | _shares(dcf, units)


def _claims(dcf: Dcf) -> Fields:
    claims = {"debt": 0.0, "cash": 0.0, "other_claims": 0.0}
    for item in dcf.items:
        if item.kind in ("debt", "cash", "net debt"):
            claims["cash" if item.amount > 0 else "debt"] += abs(item.amount)
        else:
            claims["other_claims"] -= item.amount
    if not close(share := dcf.chain.last.share, 1):
        claims["other_claims"] += (1 - share) * dcf.value
        dcf.notes.append(
            f"The workbook passes {share:.1%} of the value on to equity. The rest is under other claims."
        )
    return {name: tidy(amount) or 0.0 for name, amount in claims.items()}


def _units(dcf: Dcf) -> str:
    stated = dcf.labels.scales(dcf.home.sheet)
    return stated.pop() if len(stated) == 1 and not abs(dcf.value) > _LARGEST_SCALED_VALUE else "ones"


def _shares(dcf: Dcf, units: str) -> Fields:
    """The count as the workbook has it, where a pair of units explains its scaling."""
    if not (shares := dcf.chain.shares):
        return {}
    pairs = [(amounts, count) for amounts in (units, *UNIT_SIZES) for count in UNIT_SIZES]
    for amounts, count in pairs:
        if close(UNIT_SIZES[amounts] / UNIT_SIZES[count], dcf.scale * shares.number):
            return {"shares": tidy(shares.number), "units": amounts, "share_units": count}
    dcf.notes.append(
        f"The value per share is also multiplied by {dcf.scale * shares.number:,.6g}, for its units or its "
        "currency. The share count is divided by that."
    )
    return {"shares": tidy(1 / dcf.scale)}


def _price(dcf: Dcf) -> float | None:
    """The market price, where the valuation's sheet names exactly one that could be this share's."""
    value = abs(dcf.headline)
    if not (dcf.chain.shares or is_a_share(dcf)) or not 0 < value < math.inf:
        return None
    cells = dcf.labels.amounts(dcf.chain.last.cell.sheet, labels.MARKET_PRICE)
    prices = {dcf.book.number(cell) or 0 for cell in cells if cell not in dcf.workbook.live}
    fitting = [price for price in prices if 1 / _FURTHEST_PRICE < price / value < _FURTHEST_PRICE]
    if len(prices) == 1 and min(prices) > 0 and abs(math.log10(value / min(prices))) > _UNIT_SLIP:
        dcf.notes.append(
            f"The value per share is nowhere near the price of {money(min(prices))}. Check that the amounts "
            "and the shares are in the same unit."
        )
    return tidy(fitting[0]) if len(fitting) == 1 else None
