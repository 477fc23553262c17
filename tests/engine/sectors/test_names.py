import subprocess
import sys
from pathlib import Path

import pytest

from engine.sectors.names import REGIONS, SECTORS, sector_of


def test_the_names_in_stored_links_never_change():
    assert REGIONS == ("US", "Global", "Europe", "Japan", "Emerging", "China", "India", "Aus/NZ/Canada")
    assert SECTORS == (
        "Communication",
        "Consumer Discretionary",
        "Consumer Staples",
        "Energy",
        "Financials",
        "Health Care",
        "Industrials",
        "Materials",
        "Real Estate",
        "Technology",
        "Utilities",
    )


@pytest.mark.parametrize(
    ("industry", "sector"),
    [
        ("Heathcare Information and Technology", "Health Care"),
        ("Healthcare Information & Technology", "Health Care"),
        ("rubber and tires", "Consumer Discretionary"),
        ("REIT", "Real Estate"),
        ("Retail (REITs)", "Real Estate"),
        ("Semiconductors", "Technology"),
        ("Retail (Online)", "Other"),
        ("", "Other"),
    ],
)
def test_sector_of(industry, sector):
    assert sector_of(industry) == sector


def test_names_and_the_folder_lookup_do_not_load_pandas():
    code = "import sys, engine.sectors.names, engine.sectors.download; sys.exit('pandas' in sys.modules)"
    subprocess.run([sys.executable, "-c", code], cwd=Path(__file__).parents[3], check=True)
