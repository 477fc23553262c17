"""Write model.xlsx, an invented valuation with two planted faults.

The terminal value is discounted a year too long, and the cash is subtracted.
Run `python -m engine.readers.samples.make_model`.
"""

import datetime as dt
from pathlib import Path

import xlsxwriter

R, G, TAX, CASH, DEBT, SHARES, PRICE = 0.09, 0.025, 0.25, 180.0, 620.0, 50.0, 31.0
PROFITS, INVESTMENTS = (210.0, 228.0, 246.0, 261.0, 272.0), (38.0, 41.0, 42.0, 43.0, 44.0)


def write_sample(path: Path) -> None:
    book = xlsxwriter.Workbook(path)
    book.set_properties({"created": dt.datetime(2026, 1, 1)})  # So that the file is the same each time.
    sheet, bold = book.add_worksheet("DCF"), book.add_format({"bold": True})
    amount, factor = book.add_format({"num_format": "#,##0.00"}), book.add_format({"num_format": "0.0000"})
    typed_rate = book.add_format({"num_format": "0.0%", "font_color": "blue"})
    typed_amount = book.add_format({"num_format": "#,##0.00", "font_color": "blue"})
    sheet.set_column(0, 0, 34)
    sheet.set_column(1, 6, 11)
    sheet.write("A1", "Harbour Lamps, an invented company ($ millions)", bold)

    inputs = {"WACC": R, "Terminal growth": G, "Tax rate": TAX, "Cash": CASH, "Debt": DEBT}
    inputs |= {"Shares outstanding": SHARES, "Current share price": PRICE}
    for row, (title, number) in enumerate(inputs.items(), 2):
        sheet.write(row, 0, title)
        sheet.write(row, 1, number, typed_rate if number < 1 else typed_amount)

    titles = (
        "Year",
        "Operating profit",
        "Net investment",
        "Free cash flow",
        "Discount factor",
        "Present value",
    )
    sheet.write_column("A11", titles)
    flows = [profit * (1 - TAX) - invested for profit, invested in zip(PROFITS, INVESTMENTS, strict=True)]
    terminal = flows[-1] * (1 + G) / (R - G)
    for year, (at, flow) in enumerate(zip("BCDEFG", [*flows, terminal], strict=True), 1):
        sheet.write(f"{at}11", year, bold)
        if at != "G":
            sheet.write_column(f"{at}12", (PROFITS[year - 1], INVESTMENTS[year - 1]), typed_amount)
        formula = "=F14*(1+B4)/(B3-B4)" if at == "G" else f"={at}12*(1-$B$5)-{at}13"
        sheet.write_formula(f"{at}14", formula, amount, flow)
        sheet.write_formula(f"{at}15", f"=1/(1+$B$3)^{at}11", factor, (1 + R) ** -year)
        sheet.write_formula(f"{at}16", f"={at}14*{at}15", amount, flow / (1 + R) ** year)
    sheet.write("G10", "Terminal value", bold)

    value = sum(flow / (1 + R) ** year for year, flow in enumerate([*flows, terminal], 1))
    results = (
        ("Enterprise value", "=SUM(B16:G16)", value),
        ("Equity value", "=B18-B7-B6", value - DEBT - CASH),
        ("Value per share", "=B19/B8", (value - DEBT - CASH) / SHARES),
    )
    for row, (title, formula, number) in enumerate(results, 17):
        sheet.write(row, 0, title, bold)
        sheet.write_formula(row, 1, formula, amount, number)
    book.close()


if __name__ == "__main__":
    write_sample(Path(__file__).with_name("model.xlsx"))
